import { readSpendingCard } from '../cards/succession.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { JournalEntry } from './rules/journal-entry.ts';
import { replacementAmountsOrZero } from './rules/replacement-amount.ts';
import type { Family, ReversalBooking } from './rules/reversal.ts';
import type { Transaction } from './rules/transaction.ts';
import { distinct, findTransaction, readTransaction } from './transactions.ts';

export async function readFamily(unit: UnitOfWork, transaction: Transaction): Promise<Family> {
  const { decision, link } = transaction;
  if (!decision?.terms) return { transaction, parents: [] };
  const [card, parents] = await Promise.all([
    readSpendingCard(unit, decision.cardId),
    Promise.all(
      [...(decision.terms.follows?.ids ?? []), ...(decision.terms.rivalIds ?? [])].map((id) =>
        findTransaction(unit, link, id),
      ),
    ),
  ]);
  // An alias may have passed to a transaction that this one never changed.
  return {
    transaction,
    card,
    parents: distinct(parents).filter(({ changes }) => changes.some(({ id }) => id === transaction.id)),
  };
}

/** The amendments that came without this transaction, and stand in its place. */
export const readInItsPlace = (unit: UnitOfWork, { link, changes }: Transaction): Promise<Transaction[]> =>
  Promise.all(changes.filter(({ kind }) => kind === 'superseded').map(({ id }) => readTransaction(unit, link, id)));

/** What the journal says of the transaction that a reversal, a time-out reversal or an expiry acted on. */
export function describeReversal(
  before: Transaction,
  { reversedAmount, transactions: [after = before] }: ReversalBooking,
): Partial<JournalEntry> {
  const { id, decision } = before;
  const currency = decision?.terms?.currencies.billed;
  const minor = replacementAmountsOrZero(before).billed - replacementAmountsOrZero(after).billed;
  return {
    transactionId: id,
    cardId: decision?.cardId,
    posting: decision?.posting,
    type: decision?.type,
    approvalCode: decision?.outcome.approvalCode,
    trace: decision?.trace,
    amount: reversedAmount,
    billing: currency === undefined || currency === reversedAmount?.currency ? reversedAmount : { minor, currency },
  };
}
