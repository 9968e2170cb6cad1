import type { Card } from '../../cards/card.ts';
import type { Fees } from '../../model/message.ts';
import type { Measure } from '../../model/tally.ts';
import type { TotalsEntry } from '../totals/shards.ts';
import { type Movement, netMovements } from './account.ts';
import { withUseOf } from './card-use.ts';
import { balanceImpact, spentMinor } from './replacement-amount.ts';
import type { Transaction } from './transaction.ts';

/** All that one message changes. It commits as a whole, with a journal entry. */
export interface Booking {
  readonly transactions: readonly Transaction[];
  readonly card?: Card;
  readonly movements: readonly Movement[];
  readonly totalsEntries: readonly TotalsEntry[];
}

export const movementsBetween = (before: readonly Transaction[], after: readonly Transaction[]): Movement[] =>
  netMovements(after.flatMap(balanceImpact), before.flatMap(balanceImpact));

/** Gives back the velocity that these transactions no longer use, and notes which of them stand. */
export function withSpendsOf(card: Card, transactions: readonly Transaction[]): Card {
  const spends = card.spends.flatMap((spend) => {
    const transaction = transactions.find(({ id }) => id === spend.id);
    const minor = transaction ? spentMinor(transaction) : spend.minor;
    return minor === undefined ? [] : [{ ...spend, minor }];
  });
  return withUseOf({ ...card, spends }, transactions);
}

export function feeMeasures(fees: Fees): Partial<Record<Measure, bigint>> {
  const measures: Partial<Record<Measure, bigint>> = {};
  for (const { kind, minor } of fees) {
    const side = `${kind}Fee${minor < 0n ? 'Credit' : 'Debit'}` as const;
    measures[`${side}s`] = (measures[`${side}s`] ?? 0n) + (minor < 0n ? -minor : minor);
    if (minor !== 0n) measures[`${side}Count`] = (measures[`${side}Count`] ?? 0n) + 1n;
  }
  return measures;
}
