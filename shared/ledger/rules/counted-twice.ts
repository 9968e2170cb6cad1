import { least } from '../../model/money.ts';
import { asLine } from '../../model/settlement-line.ts';
import { sumTallies, type Tallies } from '../../model/tally.ts';
import { paidByIssuer } from '../../model/transaction-type.ts';
import { changesOf, isSuperseded, replacementAmountsOrZero } from './replacement-amount.ts';
import type { Transaction } from './transaction.ts';

/** How much of what the link's totals count of a posting has been presented in a file too, in whatever order. */
function countedTwiceMinor(transaction: Transaction): bigint {
  const { decision } = transaction;
  const presentments = changesOf(transaction).flatMap((change) => (change.kind === 'presentment' ? change : []));
  if (presentments.length === 0 || decision?.posting !== 'post' || decision.presentedIn) return 0n;
  if (decision.terms?.follows?.attached || isSuperseded(transaction)) return 0n;
  const { settled, billed } = replacementAmountsOrZero(transaction);
  const presented = presentments.reduce((sum, { amounts }) => sum + amounts.billed, 0n);
  const isWhole = presentments.some(({ final }) => final) || billed === 0n;
  return paidByIssuer(decision.type) * (isWhole ? settled : (settled * least(presented, billed)) / billed);
}

/** Each transaction remembers how much the settlement has taken off for it, so that a commit takes off the change. */
export function withCountedTwice(given: readonly Transaction[]): { transactions: Transaction[]; adjustments: Tallies } {
  const adjustments: Tallies[] = [];
  const transactions = given.map((transaction) => {
    const [before = 0n, after] = [transaction.countedTwiceMinor, countedTwiceMinor(transaction)];
    const currency = transaction.decision?.terms?.currencies.settled;
    if (before === after || currency === undefined) return transaction;
    adjustments.push(asLine('counted-twice', { currency, minor: before - after }));
    return { ...transaction, countedTwiceMinor: after || undefined };
  });
  return { transactions, adjustments: sumTallies(adjustments) };
}
