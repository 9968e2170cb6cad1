import type { Card } from '../../cards/card.ts';
import type { Addition } from '../../platform/table/table.ts';
import type { Account } from '../rules/account.ts';

// While one card alone moves an account, the account's postings serve as that card's list too, which saves each
// purchase a write. The account records that span of time, in a write that the commit makes anyway.

export type AccountNote = Pick<Addition, 'set' | 'unlessPresent'>;

/** `isAlone` if this card's posting needs no listing. The `note` must then go with the movement of the account. */
export function soleUse(
  card: Card,
  { id, soleCard }: Account,
  nowMs: number,
): { isAlone: boolean; note?: AccountNote } {
  if (soleCard?.untilMs !== undefined) return { isAlone: false };
  if (soleCard && soleCard.id !== card.id) {
    return { isAlone: false, note: { set: { soleCard: { ...soleCard, untilMs: nowMs } } } };
  }
  // A payment may credit a stranger's account, where no one would look for the card's transactions.
  if (![card.accountId, card.savingsAccountId].includes(id)) return { isAlone: false };
  if (soleCard) return { isAlone: true };
  return { isAlone: true, note: { set: { soleCard: { id: card.id, fromMs: nowMs } }, unlessPresent: 'soleCard' } };
}

/** Far longer than a commit can take from its reads, or than two clocks differ. */
const marginMs = 120_000;

/** When a card's postings may have gone without a listing. Undefined if never. */
export const soleSpan = (cardId: string, { soleCard }: Account) =>
  soleCard?.id === cardId
    ? { fromMs: soleCard.fromMs - marginMs, untilMs: (soleCard.untilMs ?? Number.POSITIVE_INFINITY) + marginMs }
    : undefined;
