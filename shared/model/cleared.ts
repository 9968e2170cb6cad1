import * as z from 'zod';
import { moneySchema } from './money.ts';

/** `other` carries no money of its own, such as an addendum or a summary. */
export const recordKindSchema = z.enum(['presentment', 'second-presentment', 'chargeback', 'fee', 'other']);

/** What became of a record of a clearing file. */
export const clearingOutcomeSchema = z.enum([
  /** It took the place of an open hold, or of a part of one. */
  'matched',
  /** It took the place of a sale that a message had posted, so only a difference in the amount moved. */
  'already-posted',
  /** Its authorization had expired, or had been reversed or cleared. */
  'late',
  /** No authorization was found. */
  'force-posted',
  /** It undid a presentment, or it and its reversal cancelled out in suspense. */
  'reversed',
  /** A fee between the network and the issuer. */
  'fee',
  /** It moved a dispute on. */
  'dispute',
  /** No account could take it, so it waits for an operator. */
  'suspense',
  /** It moves no money. */
  'noted',
  /** These two are an operator's answers to `suspense`. */
  'posted-by-operator',
  'written-off',
]);
export type ClearingOutcome = z.infer<typeof clearingOutcomeSchema>;

/** What the journal says of a record of a clearing file. A reversal has its amounts negated. */
export const clearedSchema = z.object({
  /** The stored file's id, and the record's position in it, from 1. */
  fileId: z.string(),
  record: z.int(),
  kind: recordKindSchema,
  isReversal: z.boolean().optional(),
  outcome: clearingOutcomeSchema,
  /** The acquirer reference number (ARN). */
  reference: z.string().optional(),
  /** What the issuer owes the network, before interchange. Below zero if it is owed. Absent from an operator's entry. */
  settlement: moneySchema.optional(),
  /** What the issuer earns. Below zero if it pays. */
  interchange: moneySchema.optional(),
  /** What the suspense account is debited in place of a cardholder's. Below zero if it is credited. */
  suspense: moneySchema.optional(),
});
export type Cleared = z.infer<typeof clearedSchema>;
