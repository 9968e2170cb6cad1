import * as z from 'zod';
import type { Money } from './money.ts';
import type { Tallies } from './tally.ts';
import { directions, type TransactionType } from './transaction-type.ts';

/** These add up to a day's gross. */
export const grossLines = ['purchases', 'cash', 'other-debits', 'refunds', 'reversals', 'counted-twice'] as const;

/** The lines of a settlement report, from gross to net. */
export const settlementLineSchema = z.enum([...grossLines, 'fees', 'interchange', 'chargeback', 'second-presentment']);
export type SettlementLine = z.infer<typeof settlementLineSchema>;

export function lineOfType(type: TransactionType): SettlementLine {
  if (directions[type] === 'credit') return 'refunds';
  if (type === 'purchase' || type === 'cashback') return 'purchases';
  return type === 'cash' ? 'cash' : 'other-debits';
}

/** The name of a tally that holds a line's amount, which is above zero if the issuer pays it. */
export const lineName = (currency: string, line: SettlementLine | 'suspense'): string => `${currency}:${line}`;

export const asLine = (line: SettlementLine | 'suspense', { currency, minor }: Money): Tallies => ({
  [lineName(currency, line)]: minor,
});
