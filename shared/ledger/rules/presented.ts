import { directions, type TransactionType } from '../../model/transaction-type.ts';
import { dayMs } from '../../platform/dates.ts';
import { changesOf, isSuperseded, replacementAmounts } from './replacement-amount.ts';
import type { Change, Transaction } from './transaction.ts';

// A presentment is a transaction of its own, which posts what the network settled. It leaves a change on each message of
// its sale, so that those move only what has not been presented. No message can take that change back, since no message
// can take back the settlement.

export const isPresented = (sale: Transaction): boolean =>
  changesOf(sale).some((change) => change.kind === 'presentment' && change.final);

export const stands = (sale: Transaction): boolean => replacementAmounts(sale) !== undefined && !isSuperseded(sale);

/** Whether it was approved on one of our accounts, in this currency, and moves money the way that this type does. */
export function isAlike({ decision }: Transaction, type: TransactionType, currency: string): boolean {
  if (decision?.terms?.accountId === undefined || decision.terms.currencies.transaction !== currency) return false;
  return directions[decision.type] === directions[type];
}

/** A hotel's sale is dated when the guest leaves, a month after its authorization at most. An advice may be as late. */
export const isNearDate = (messageAtMs: number, saleDayMs: number): boolean =>
  Math.abs(messageAtMs - saleDayMs) <= 32 * dayMs;

/** What a presentment does to a message of its sale. A posting of the very amount has nothing more to wait for. */
export function presentmentChange({ id, decision }: Transaction, postedMinor: bigint | undefined): Change[] {
  if (!decision?.terms) return [];
  const { amounts, follows } = decision.terms;
  const final = (follows?.final ?? true) || postedMinor === amounts.transaction;
  return [{ kind: 'presentment', id, cardId: decision.cardId, amounts, final }];
}
