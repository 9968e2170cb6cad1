import * as z from 'zod';
import { acceptorSchema } from './acceptor.ts';
import { currencyCodeSchema } from './currency.ts';
import { fees, message, optionalFees, originals, traceSchema } from './message.ts';
import { minorSchema, moneySchema } from './money.ts';
import { transactionTypeSchema } from './transaction-type.ts';

export const totalsRequestSchema = message.extend({
  kind: z.literal('totals'),
  currency: currencyCodeSchema,
  /** MMDD or YYYY-MM-DD. Absent means the open day. */
  day: z.string().optional(),
  /** Asks about a terminal's open batch, not a day, and says when to close it. */
  batch: z
    .object({
      owner: z.string(),
      /** `after-upload` is `always`, with a comparison of the items that the terminal has uploaded. */
      close: z.enum(['never', 'if-balanced', 'always', 'after-upload']),
      /** The terminal's own. */
      number: z.string().optional(),
    })
    .optional(),
  /** Also ends the open day, unless it names an earlier one. */
  cutsOver: z.boolean().optional(),
  /** In ours: the day has ended, so the figures will not change. */
  final: z.boolean().optional(),
  /** The peer's figures, as far as sent, under the names of the dialect's totals table. */
  stated: z.record(z.string(), minorSchema),
});
export type TotalsRequest = z.infer<typeof totalsRequestSchema>;

/** One item of a terminal's batch, sent after its totals differed. */
export const batchUploadSchema = message.extend({
  kind: z.literal('batch-upload'),
  owner: z.string(),
  originals,
  pan: z.string().optional(),
  type: transactionTypeSchema,
  minor: minorSchema,
});
export type BatchUpload = z.infer<typeof batchUploadSchema>;

export const cutoverSchema = message.extend({
  kind: z.literal('cutover'),
  /** The day to open, where the peer names it: MMDD or YYYY-MM-DD. */
  day: z.string().optional(),
});
export type Cutover = z.infer<typeof cutoverSchema>;

/** The issuer takes back what it paid for a transaction. It changes the totals, and no account. */
export const chargebackSchema = message.extend({
  kind: z.literal('chargeback'),
  pan: z.string(),
  /** Of the disputed transaction. */
  type: transactionTypeSchema,
  amount: moneySchema,
  /** It takes back that much of an earlier chargeback. */
  cancels: z.boolean().optional(),
  fees: optionalFees,
  /** The network's code. */
  reason: z.string().optional(),
  /** In a peer's, the keys under which the disputed transaction may be known. */
  originals: originals.optional(),
  /** In ours, what the host knows of that transaction. */
  sale: z
    .object({ trace: traceSchema, approvalCode: z.string().optional(), acceptor: acceptorSchema.optional() })
    .optional(),
});
export type Chargeback = z.infer<typeof chargebackSchema>;

/** Fees between the two institutions. They change the totals, and no account. */
export const feeCollectionSchema = message.extend({
  kind: z.literal('fee-collection'),
  currency: currencyCodeSchema,
  fees,
  reason: z.string().optional(),
});
export type FeeCollection = z.infer<typeof feeCollectionSchema>;
