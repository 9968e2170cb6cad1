import { api, type ReplyOf } from '../../api/client.ts';
import { type ReadOptions, useRead } from '../../api/use-read.ts';
import { wordsOf } from '../../format/words.ts';
import { Badge, type Tone } from '../../parts/values.tsx';

export type Card = ReplyOf<'/v1/cards/{id}'>;

export const useCard = (id: string, options?: ReadOptions) =>
  useRead(['card', id], () => api.GET('/v1/cards/{id}', { params: { path: { id } } }), options);

export const cardName = ({ lastFour }: Card): string => `•••• ${lastFour}`;

/** As a card prints it: MM/YY. */
export const expiryText = (month: string): string => `${month.slice(5)}/${month.slice(2, 4)}`;

const tones: Record<Card['status'], Tone> = {
  active: 'good',
  inactive: 'neutral',
  blocked: 'warn',
  lost: 'bad',
  stolen: 'bad',
  closed: 'neutral',
};

export function CardBadge({ card: { status, expiry } }: { card: Card }) {
  // The status stays `active` past the expiry, though the card is declined.
  if (status === 'active' && expiry < new Date().toISOString().slice(0, 7)) return <Badge>Expired</Badge>;
  return <Badge tone={tones[status]}>{status === 'blocked' ? 'Frozen' : wordsOf(status)}</Badge>;
}
