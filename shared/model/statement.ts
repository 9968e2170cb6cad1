import * as z from 'zod';
import { balancesSchema } from './balances.ts';
import { currencyCodeSchema } from './currency.ts';
import { minorSchema } from './money.ts';
import { transactionTypeSchema } from './transaction-type.ts';

/** Which of an account's postings are wanted. */
export const statementPageSchema = z.object({
  lines: z.int().min(0).max(100).default(10),
  /** The `next` of the page before. */
  after: z.string().optional(),
  /** Both are included. */
  fromMs: z.int().optional(),
  untilMs: z.int().optional(),
});
export type StatementPage = z.infer<typeof statementPageSchema>;

export const statementLineSchema = z.object({
  atMs: z.int(),
  /** The journal's: an `authorization` or `advice`, the `reversal` or `void` of one, an `opening`, or an operator's `credit`, `debit` or `transfer`. */
  event: z.string(),
  type: transactionTypeSchema.optional(),
  /** The change to the ledger balance, fees included. Negative for a debit. */
  minor: minorSchema,
  currency: currencyCodeSchema,
  /** The merchant's name, or an operator's reference. */
  description: z.string().optional(),
  terminalId: z.string().optional(),
  stan: z.string().optional(),
  rrn: z.string().optional(),
  approvalCode: z.string().optional(),
});
export type StatementLine = z.infer<typeof statementLineSchema>;

export const statementSchema = z.object({
  accountId: z.string(),
  /** Newest first. */
  lines: z.array(statementLineSchema),
  /** Absent on the last page. */
  next: z.string().optional(),
  /** Both accounts of a card that has two, the checking account first. */
  linkedAccounts: z.array(balancesSchema.extend({ accountId: z.string() })).optional(),
});
export type Statement = z.infer<typeof statementSchema>;
