import * as z from 'zod';
import { storedOutcomeSchema } from '../../model/card-outcome.ts';
import { relationSchema, reversalSchema, surchargesSchema } from '../../model/card-request.ts';
import { optionalFees, traceSchema } from '../../model/message.ts';
import { minorSchema } from '../../model/money.ts';
import { fromReleasedNames, releasedScope } from '../../model/released-names.ts';
import { postingSchema, transactionTypeSchema } from '../../model/transaction-type.ts';
import { checksSchema } from '../../model/verdicts.ts';
import { firedRuleSchema } from '../../risk/rule.ts';
import { readTotalsEntries, storeTotalsEntries, totalsEntrySchema } from '../totals/shards.ts';
import { consultationSchema } from './consultation.ts';

/** One amount in each of its currencies: the message's, the account's and that of the totals. */
const amountsSchema = z.object({ transaction: minorSchema, billed: minorSchema, settled: minorSchema });
export type Amounts = z.infer<typeof amountsSchema>;

const changeBase = z.object({
  /** The message that made it. */
  id: z.string(),
  /** A change that names a card applies to that card's transaction only. */
  cardId: z.string().optional(),
  /** When a reversal came. It dates a tombstone, whose key may come round again. */
  atMs: z.int().optional(),
});

/** What a later message did to a transaction, or will do once the transaction arrives. */
const changeSchema = z.discriminatedUnion('kind', [
  changeBase.extend({
    kind: z.literal('reversal'),
    partial: reversalSchema.shape.partial,
    scope: reversalSchema.shape.scope.unwrap().extract(['reply']).optional(),
    transactionFee: reversalSchema.shape.transactionFee,
    /** The fees of a partial reversal, but for any that `transactionFee` speaks for. */
    statedFees: optionalFees,
    /**
     * The originals that it names before this one and that had not come: the advice that may stand in for this request.
     */
    orElse: z.array(z.string()).optional(),
    /** These are kept with `orElse`, since a time-out reversal of the request takes them out of the totals. */
    fees: optionalFees,
    /** It was passed on by a request with this posting, and leaves a transaction with the other alone. */
    posting: postingSchema.optional(),
    /** It was made by an advice, and applies only to a transaction that moves money the same way. */
    isCredit: z.boolean().optional(),
  }),
  changeBase.extend({ kind: z.literal('completion'), amounts: amountsSchema, final: z.boolean() }),
  /** A clearing file has posted this much of the sale: see presented.ts. */
  changeBase.extend({ kind: z.literal('presentment'), amounts: amountsSchema, final: z.boolean() }),
  changeBase.extend({
    kind: z.enum(['incremental', 'replacement', 'adjustment']),
    amounts: amountsSchema,
    /** Each takes the place of the original's, where an adjustment restates the fees. */
    transactionFeeMinor: minorSchema.optional(),
    surcharges: surchargesSchema.optional(),
  }),
  /** A replacement or adjustment came first and stands on its own, so the original must move nothing. */
  changeBase.extend({ kind: z.literal('superseded') }),
  /** A later final completion of the same sale posts this much, which this completion then need not. */
  changeBase.extend({
    kind: z.literal('rival'),
    billedMinor: minorSchema,
    feeMinor: minorSchema,
    /** The issuer's part of the fee. */
    issuersMinor: minorSchema.optional(),
  }),
  /** The whole sale was cancelled, so a completion that comes later posts nothing. */
  changeBase.extend({ kind: z.literal('cancellation') }),
]);
export type Change = z.infer<typeof changeSchema>;
export type RivalChange = Extract<Change, { kind: 'rival' }>;
export type ReversalChange = Extract<Change, { kind: 'reversal' }>;

/** What was approved or posted. The replacement amount follows from these terms and the later changes. */
const termsSchema = z.object({
  /** Absent for another issuer's card, which moves no account of ours. */
  accountId: z.string().optional(),
  toAccountId: z.string().optional(),
  /** That side was funded externally when this was decided, so all that follows leaves its balances alone too. */
  external: z.literal(true).optional(),
  toExternal: z.literal(true).optional(),
  currencies: z.object({ transaction: z.string(), billed: z.string(), settled: z.string() }),
  amounts: amountsSchema,
  /** It is charged to the account on top of the amount, and returned by a full reversal. */
  feeMinor: minorSchema,
  /** The issuer's part of that fee, by the names in the product. */
  issuerFees: z.record(z.string(), minorSchema).optional(),
  /** The acquirer's part of that fee, which a partial reversal may lower. */
  surcharges: surchargesSchema.optional(),
  /** The fees that it came with, if any. A stand-in advice that replaces it gives these back. */
  fees: optionalFees,
  /** The acquirer's transaction fees in the totals, whoever pays them. */
  transactionFeeMinor: minorSchema.optional(),
  /** What it added to the card's velocity. */
  spentMinor: minorSchema,
  /** It added the same to its account's velocity. */
  countedOnAccount: z.literal(true).optional(),
  /** An amendment that is `attached` moves no money itself: it changes the amount of the transaction that it follows. */
  follows: z
    .object({ relation: relationSchema, final: z.boolean(), ids: z.array(z.string()), attached: z.boolean() })
    .optional(),
  /** The earlier final completions of the sale that this one completes. */
  rivalIds: z.array(z.string()).optional(),
  batchOwner: z.string().optional(),
  /** Whose hold it is. */
  merchantId: z.string().optional(),
  /** The quote from which the billed amount was converted. */
  quoteReference: z.string().optional(),
  /** The part of a posted credit that is not available until `expiresAtMs`, in the account's currency. */
  depositHoldMinor: minorSchema.optional(),
  expiresAtMs: z.int().optional(),
});
export type Terms = z.infer<typeof termsSchema>;

const decisionRecordSchema = z.object({
  fingerprint: z.string(),
  atMs: z.int(),
  cardId: z.string(),
  posting: postingSchema,
  type: transactionTypeSchema,
  trace: traceSchema,
  /** What is kept of its ISO message: see kept-message.ts. */
  fields: z.string().optional(),
  chip: z.string().optional(),
  outcome: storedOutcomeSchema,
  checks: checksSchema.optional(),
  rules: z.array(firedRuleSchema),
  consultation: consultationSchema.optional(),
  terms: termsSchema.optional(),
  /** The record that made it, if it came in a clearing file. */
  presentedIn: z.object({ fileId: z.string(), record: z.int() }).optional(),
});
export type DecisionRecord = z.infer<typeof decisionRecordSchema>;

/** The purchase that a message is part of, and when its first message was decided. See lifecycle.ts. */
export const lifecycleSchema = z.object({
  id: z.string(),
  atMs: z.int(),
  accountId: z.string().optional(),
  toAccountId: z.string().optional(),
});
export type Lifecycle = z.infer<typeof lifecycleSchema>;

export const transactionStatusSchema = z.enum(['pending', 'settled', 'declined', 'reversed', 'expired']);
export type TransactionStatus = z.infer<typeof transactionStatusSchema>;

/** A card message and all that followed it. Without a decision it is a tombstone, left by what overtook the message. */
const storedSchema = z.object({
  id: z.string(),
  link: z.string(),
  /** This item is only another name for that transaction. */
  aliasOf: z.string().optional(),
  decision: decisionRecordSchema.optional(),
  changes: z.array(z.preprocess(fromReleasedNames, changeSchema)).default([]),
  /** The copies of the request that were answered with the approval, and the copies that timed out at the edge. */
  attempts: z.array(z.string()).default([]),
  struck: z.array(z.string()).default([]),
  /** All that it added to the totals, which a time-out reversal takes back. */
  countings: z.array(totalsEntrySchema).default([]),
  voided: z.boolean().optional(),
  expired: z.boolean().optional(),
  /** What the settlement has taken off because a file presented it too. See counted-twice.ts. */
  countedTwiceMinor: minorSchema.optional(),
  lifecycle: lifecycleSchema.optional(),
  /** The shard of the day's journal that has its decision, where no link points there. */
  journalShard: z.int().optional(),
  /** The status in its listings, unless that is `settled`. */
  listedAs: transactionStatusSchema.optional(),
});
export const transactionSchema = storedSchema.transform(readTotalsEntries);
export type Transaction = z.infer<typeof transactionSchema>;

/** Bounds on one item. Past the first a repeat is answered "issuer unavailable"; past the second an amendment stands on its own. */
export const maxAttempts = 2_000;
export const maxChanges = 500;

const storedChange = (change: Change) =>
  change.kind === 'reversal' && change.scope ? { ...change, scope: undefined, ...releasedScope(change.scope) } : change;

export const toStoredTransaction = (transaction: Transaction) => ({
  ...storeTotalsEntries(transaction),
  changes: transaction.changes.map(storedChange),
});

export const blankTransaction = (id: string, link: string): Transaction => ({
  id,
  link,
  changes: [],
  attempts: [],
  struck: [],
  totalsEntries: [],
});

/** Adds a change, or replaces in its place the one that the same message made. */
export function withChange(transaction: Transaction, change: Change): Transaction {
  const { changes } = transaction;
  const index = changes.findIndex(({ id }) => id === change.id);
  return { ...transaction, changes: index < 0 ? [...changes, change] : changes.with(index, change) };
}
