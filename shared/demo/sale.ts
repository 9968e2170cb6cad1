import type { Shop } from '../dialects/engine/dialect-demo.ts';
import { type TestCard, testPinBlock, testTrack2 } from '../emv/test-card.ts';
import type { Acceptor } from '../model/acceptor.ts';
import type { Authorization } from '../model/card-request.ts';
import type { Credentials } from '../model/credentials.ts';
import type { Money } from '../model/money.ts';
import { type CardKeys, cardKeysFor } from './card-keys.ts';
import { sampleShop } from './shop.ts';

export const samplePin = '1234';

/** What a sample is sent with. */
export interface Sale {
  readonly card: TestCard;
  readonly amount: Money;
  readonly mcc: string;
  readonly pin?: string;
  readonly cvn?: string;
  /** @default the sample shop */
  readonly shop?: Shop;
  /** @default the demo's */
  readonly keys?: CardKeys;
}

export const keysOf = ({ keys, card }: Sale): CardKeys => keys ?? cardKeysFor(card.pan);

export function trackOf(sale: Sale, kind: 'cvv' | 'icvv'): string {
  const { key, offset } = keysOf(sale).cvv;
  const track = testTrack2(sale.card, key, kind);
  // The test track ends in the three digits and five zeros.
  return track.slice(0, -8) + ('0'.repeat(offset) + track.slice(-8, -5)).padEnd(8, '0');
}

export type Variation = Partial<Pick<Authorization, 'posting' | 'type' | 'amount'>> & {
  entryMode?: Acceptor['entryMode'];
  credentials?: Credentials;
};

/** A keyed purchase, unless `variation` says otherwise. */
export function authorization(sale: Sale, { entryMode = 'keyed', credentials, ...variation }: Variation = {}) {
  const { card, amount, mcc, pin, shop } = sale;
  const pinKey = pin === undefined ? undefined : keysOf(sale).pin;
  const pinBlock = pin && pinKey && testPinBlock(card.pan, pin, pinKey.key, pinKey.format);
  const request = {
    kind: 'authorization',
    posting: 'post',
    type: 'purchase',
    card: { pan: card.pan, expiry: card.expiryYymm, sequence: entryMode === 'chip' ? card.psn : undefined },
    amount,
    acceptor: { channel: 'pos', ...sampleShop, ...shop, mcc, entryMode },
    acceptsPartial: false,
    ...variation,
  } as const;
  return { request: { ...request, fees: [] }, credentials: { ...credentials, pinBlock } };
}
