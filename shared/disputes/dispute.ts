import * as z from 'zod';
import type { Amounts } from '../ledger/rules/transaction.ts';
import { disputeStatusSchema, disputeStepSchema, networkStepSchema } from '../model/dispute-step.ts';
import { type Money, minorSchema, prorate } from '../model/money.ts';
import { transactionTypeSchema } from '../model/transaction-type.ts';

export const disputeReasonSchema = z.enum([
  'fraud',
  'duplicate',
  'wrong-amount',
  'not-received',
  'not-as-described',
  'cancelled',
  'refund-not-received',
  'cash-not-dispensed',
  'other',
]);

/** `elsewhere` is a chargeback that was filed outside this host, such as in the network's own portal. */
export const chargebackRouteSchema = z.enum(['link', 'file', 'elsewhere']);
export type ChargebackRoute = z.infer<typeof chargebackRouteSchema>;

/** What must happen by a deadline. A second presentment is the acquirer's to make, and the rest are the issuer's. */
export const dueStepSchema = z.enum(['provisional-credit', 'chargeback', 'second-presentment', 'resolution']);

/** A cardholder's claim against one posted transaction. Its figures are in the account's currency. */
export const disputeSchema = z.object({
  id: z.string(),
  /** The purchase, as the API names it. */
  transactionId: z.string(),
  /** The stored transaction that posted it. */
  postingId: z.string(),
  link: z.string(),
  cardId: z.string(),
  accountId: z.string(),
  external: z.literal(true).optional(),
  type: transactionTypeSchema,
  rrn: z.string().optional(),
  /** The acquirer reference number of its presentment. */
  arn: z.string().optional(),
  currencies: z.object({ transaction: z.string(), billed: z.string(), settled: z.string() }),
  /** The disputed share of the posting, in each of those currencies. */
  amounts: z.object({ transaction: minorSchema, billed: minorSchema, settled: minorSchema }),
  isPartial: z.boolean(),
  reason: disputeReasonSchema,
  note: z.string().optional(),
  status: disputeStatusSchema,
  openedAtMs: z.int(),
  creditedMinor: minorSchema,
  /** What the network has paid, less what it has taken back. */
  recoveredMinor: minorSchema,
  awardedMinor: minorSchema,
  writtenOffMinor: minorSchema,
  chargeback: z
    .object({
      via: chargebackRouteSchema,
      reasonCode: z.string().optional(),
      /** Ten digits, which a second presentment may quote. */
      reference: z.string(),
      /** The store-and-forward message, or the number of the outgoing file. */
      messageId: z.string().optional(),
      fileNumber: z.int().optional(),
    })
    .optional(),
  /** The steps that an operator recorded, and that the network may yet report. Amounts are as in `steps`. */
  unconfirmed: z.array(z.object({ step: networkStepSchema, minor: minorSchema })),
  deadlines: z.array(z.object({ step: dueStepSchema, atMs: z.int() })),
  steps: z.array(z.object({ step: disputeStepSchema, atMs: z.int(), by: z.string(), minor: minorSchema })),
});
export type Dispute = z.infer<typeof disputeSchema>;

export const chargebackReference = (id: string): string =>
  `${Buffer.from(id, 'base64url').readUIntBE(0, 6) % 10 ** 10}`.padStart(10, '0');

export const isClosed = ({ status }: Dispute): boolean => ['won', 'lost', 'withdrawn'].includes(status);

export const nextDeadlineMs = ({ deadlines }: Dispute): number | undefined =>
  deadlines.length > 0 ? Math.min(...deadlines.map(({ atMs }) => atMs)) : undefined;

export const isOverdue = (dispute: Dispute, nowMs: number): boolean => (nextDeadlineMs(dispute) ?? nowMs) < nowMs;

/** How much of its transaction no other dispute may claim. What has been charged back once cannot be again. */
export const claimedMinor = (dispute: Dispute): bigint =>
  isClosed(dispute) && !dispute.chargeback ? dispute.creditedMinor : dispute.amounts.billed;

/** Its part of the disputes account: what the cardholder has had, and nobody has yet borne. Zero once it is closed. */
export const outstandingMinor = ({ creditedMinor, recoveredMinor, awardedMinor, writtenOffMinor }: Dispute): bigint =>
  creditedMinor - recoveredMinor - awardedMinor - writtenOffMinor;

/** A part of the disputed amount, in another of its currencies. */
export function converted({ amounts, currencies }: Dispute, billedMinor: bigint, to: keyof Amounts): Money {
  const minor = prorate(amounts[to], billedMinor < 0n ? -billedMinor : billedMinor, amounts.billed);
  return { currency: currencies[to], minor: billedMinor < 0n ? -minor : minor };
}

/** What a peer's amount comes to in the account's currency. Undefined if it is in none of the dispute's currencies. */
export function billedShare({ amounts, currencies }: Dispute, { minor, currency }: Money): bigint | undefined {
  const name = (['billed', 'settled', 'transaction'] as const).find((each) => currencies[each] === currency);
  return name && minor <= amounts[name] ? prorate(amounts.billed, minor, amounts[name]) : undefined;
}
