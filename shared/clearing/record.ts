import * as z from 'zod';
import { acceptorSchema } from '../model/acceptor.ts';
import { recordKindSchema } from '../model/cleared.ts';
import { type Money, moneySchema } from '../model/money.ts';
import { directions, transactionTypeSchema } from '../model/transaction-type.ts';

/** A record of a clearing file, whatever the file's format. It holds a PAN, so it is stored only encrypted. */
export const clearingRecordSchema = z.object({
  /** Where people find it: its message number, or its line. */
  number: z.int(),
  kind: recordKindSchema,
  /** It undoes an earlier record, and repeats that record's amounts. */
  isReversal: z.boolean().optional(),
  /** That of the sale, also in a chargeback. A fee that the issuer pays is a `debit-adjustment`, and else a credit. */
  type: transactionTypeSchema,
  pan: z.string().optional(),
  amount: moneySchema.optional(),
  /** The amount in the cardholder's currency. */
  billing: moneySchema.optional(),
  /** The amount in the currency in which the network settles. */
  settlement: moneySchema.optional(),
  /** What the issuer earns, or below zero pays, unless this is a reversal. */
  interchange: moneySchema.optional(),
  /** The acquirer reference number (ARN), which stays with a presentment through its reversal and its dispute. */
  reference: z.string().optional(),
  /** The forms in which the authorization may have had the network's reference, best first. */
  networkReferences: z.array(z.string()).optional(),
  approvalCode: z.string().optional(),
  rrn: z.string().optional(),
  /** The day of the sale where it took place, as YYYY-MM-DD. */
  date: z.string().optional(),
  /** More presentments of the same authorization will follow. */
  hasMore: z.boolean().optional(),
  /** A chargeback or a second presentment of less than the whole sale. */
  isPartial: z.boolean().optional(),
  reasonCode: z.string().optional(),
  /** The issuer's number for a chargeback, which a second presentment quotes. */
  issuerReference: z.string().optional(),
  acceptor: acceptorSchema,
  /** The format's own name for it, such as 1240/200. */
  label: z.string(),
  /** A record of the kind `other` that a person must look at, such as the rejection of a file of ours. */
  needsAttention: z.boolean().optional(),
  /** The fields of an IPM message that a chargeback repeats, by their numbers. */
  fields: z.record(z.string(), z.string()).optional(),
});
export type ClearingRecord = z.infer<typeof clearingRecordSchema>;

export const negated = ({ minor, currency }: Money): Money => ({ minor: -minor, currency });

/** Signs one of a record's amounts: above zero if the issuer pays it to the network. */
export function signed({ kind, type, isReversal = false }: ClearingRecord, money: Money): Money {
  const turns = [directions[type] === 'credit', kind === 'chargeback', isReversal].filter(Boolean);
  return turns.length % 2 === 0 ? money : negated(money);
}

/** What the record does to the settlement with the network. */
export function settlementOf(record: ClearingRecord): { settlement?: Money; interchange?: Money } {
  const { kind, isReversal, interchange } = record;
  if (kind === 'other') return {};
  const amount = record.settlement ?? record.amount;
  return {
    settlement: amount && signed(record, amount),
    interchange: interchange && (isReversal ? negated(interchange) : interchange),
  };
}
