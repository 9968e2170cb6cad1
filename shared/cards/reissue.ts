import type { Product } from '../config/product.ts';
import { dayMs } from '../platform/dates.ts';
import type { Card } from './card.ts';
import { withCvv2Unlocked } from './cvv2-tries.ts';
import { forNewChip } from './script-queue.ts';

// A reissued card keeps its number and gets a new sequence number, from which its chip's keys are derived.

/** What tells apart the cards that share a number. */
export type Plastic = Pick<Card, 'sequence' | 'expiry'>;

export const withoutReplaced = ({ replaced: _ended, ...card }: Card): Card => card;

/** Completes a change to a card's record. A card that was lost or stolen, or not in use, never overlaps with the next. */
export function noteReissue(before: Card, after: Card, nowMs: number): Card {
  const isGone = after.status === 'lost' || after.status === 'stolen';
  if (after.sequence === before.sequence) return isGone ? withoutReplaced(after) : after;
  const card = {
    ...withCvv2Unlocked(withoutReplaced(after)),
    ...(after.scripts && { scripts: forNewChip(after.scripts) }),
  };
  if (isGone || before.status !== 'active') return card;
  return { ...card, replaced: { sequence: before.sequence, expiry: before.expiry, atMs: nowMs } };
}

/** The card itself, and then the one that it replaced if the product lets them overlap. */
export const plasticsOf = (card: Card, { reissueOverlapDays }: Product): Plastic[] =>
  card.replaced && reissueOverlapDays > 0 ? [card, card.replaced] : [card];

/** Without the replaced card once its overlap has run out. */
export function plasticsInUse(card: Card, product: Product, nowMs: number): Plastic[] {
  const overlaps = card.replaced && nowMs < card.replaced.atMs + product.reissueOverlapDays * dayMs;
  return overlaps ? plasticsOf(card, product) : [card];
}

/** Whether nothing that was presented contradicts this plastic. */
export const fits = (plastic: Plastic, { sequence = plastic.sequence, expiry = plastic.expiry }: Partial<Plastic>) =>
  sequence === plastic.sequence && expiry === plastic.expiry;
