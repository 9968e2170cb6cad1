import { movementsBetween } from '../ledger/rules/booking.ts';
import { lifecycleOf } from '../ledger/rules/lifecycle.ts';
import { replacementAmounts } from '../ledger/rules/replacement-amount.ts';
import { type Transaction, withChange } from '../ledger/rules/transaction.ts';
import { findAll } from '../ledger/transactions.ts';
import { type Handled, journalRecord, type Posting } from './posting.ts';
import { negated } from './record.ts';
import { readAlike } from './references.ts';
import { firstOpen, resolutionIdOf, resolve, suspend } from './suspense.ts';

/** Gives back all that was posted, with its fees. The sale stays ended: its hold does not come back. */
function undo(posting: Posting, original: Transaction): Handled {
  const reversed = withChange(original, { kind: 'reversal', id: posting.id, atMs: posting.nowMs });
  const terms = original.decision?.terms;
  const billing = terms && { minor: terms.amounts.billed, currency: terms.currencies.billed };
  journalRecord(posting, 'reversed', {
    booking: { transactions: [reversed], movements: movementsBetween([original], [reversed]) },
    entry: { transactionId: original.id, posting: 'post', billing },
  });
  return { outcome: 'reversed', matchedBy: 'reference', lifecycleId: lifecycleOf(original)?.id };
}

/** A reversal whose presentment has not come waits for it in suspense, since no account has paid what it gives back. */
export async function reversePresentment(posting: Posting): Promise<Handled> {
  const { unit, file, id, nowMs } = posting;
  const alike = await readAlike(posting);
  const suspended = await firstOpen(unit, alike.presentments);
  const without = (originalId: string) => ({
    presentments: alike.presentments.filter((each) => ![each, resolutionIdOf(each)].includes(originalId)),
  });
  // Of a presentment that came twice, the copy in suspense is the one that is taken back.
  if (suspended) {
    alike.write(without(suspended.id));
    await resolve(unit, suspended, { outcome: 'reversed', atMs: nowMs });
    journalRecord(posting, 'reversed', { clearing: { suspense: negated(suspended.amount) } });
    return { outcome: 'reversed', matchedBy: 'reference', suspenseId: suspended.id };
  }
  // This is read second, so that an item which an operator has just posted is seen as one or the other.
  const ids = alike.presentments.flatMap((each) => [each, resolutionIdOf(each)]);
  const original = (await findAll(unit, file.link, ids)).findLast((each) => replacementAmounts(each));
  alike.write(original ? without(original.id) : { reversals: [...alike.reversals, id] });
  return original ? undo(posting, original) : suspend(posting, 'unmatched-reversal');
}
