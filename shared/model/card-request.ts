import * as z from 'zod';
import { acceptorSchema } from './acceptor.ts';
import { chosenAccountSchema } from './account-type.ts';
import { currencyCodeSchema } from './currency.ts';
import { keptMessageSchema } from './kept-message.ts';
import { fees, message, originals } from './message.ts';
import { minorSchema, moneySchema } from './money.ts';
import { particularsShape } from './particulars.ts';
import { resultSchema } from './result.ts';
import { statementPageSchema } from './statement.ts';
import { postingSchema, transactionTypeSchema } from './transaction-type.ts';

export const cardReferenceSchema = z.object({
  pan: z.string().regex(/^\d{8,19}$/),
  /** YYMM, from the message or its track. */
  expiry: z.string().optional(),
  /** Two digits. */
  sequence: z.string().optional(),
  serviceCode: z.string().optional(),
});

/** Whom a payment is for: one of the link's billers, and what the customer chose and typed. */
export const payeeSchema = z.object({
  id: z.string(),
  product: z.string().optional(),
  reference: z.string().optional(),
});

export const relationSchema = z.enum(['completion', 'incremental', 'replacement', 'adjustment']);

/** The acquirer's fees in the currency of the amount, by the dialect's names for them. A rebate is below zero. */
export const surchargesSchema = z.record(z.string(), minorSchema);
export type Surcharges = z.infer<typeof surchargesSchema>;

const partialMeaning = z.enum(['stands', 'undone']);

const cardTransaction = message.extend({
  /** Other keys by which a reversal or a completion may name this transaction. */
  aliases: z.array(z.string()).max(8).default([]),
  /** Each becomes an alias once `|` and the approval code are added to it. */
  approvedAs: z.array(z.string()).max(8).optional(),
  /** The host assigns the retrieval reference number, and each of these becomes an alias with `|` and that added. */
  referencedAs: z.array(z.string()).max(8).optional(),
  /** For a credit, the keys under which the sale that it gives back may be known. */
  refunds: z.array(z.string()).max(8).optional(),
  /** The reply has room for digits only in its approval code. */
  approvalInDigits: z.boolean().optional(),
  posting: postingSchema,
  type: transactionTypeSchema,
  card: cardReferenceSchema,
  /** Includes any cashback. For an incremental, the increment; for a replacement or adjustment, the new total. */
  amount: moneySchema,
  cashbackMinor: minorSchema.optional(),
  /** Charged to the cardholder on top of the amount, in its currency. A rebate is below zero. */
  surchargeMinor: minorSchema.optional(),
  /** What makes up `surchargeMinor`. */
  surcharges: surchargesSchema.optional(),
  /** The amount in the cardholder's currency, as the network converted it. */
  billing: moneySchema.optional(),
  /** The host's number for the quote from which `billing` was converted. */
  quoteReference: z.string().optional(),
  /** The converted amount does not follow from its rate, or from one that the host offered, so it bills no account. */
  misconverted: z.boolean().optional(),
  /** The amount in the currency of the totals, where that is not the amount's own. */
  settlement: moneySchema.optional(),
  fees,
  /** The earlier transaction that this one continues. A completion that is not `final` leaves the rest on hold. */
  follows: z
    .object({
      relation: relationSchema,
      originals,
      final: z.boolean().default(true),
      /** The relation that it has instead, if its original turns out to be posted already. */
      ifPosted: relationSchema.extract(['adjustment']).optional(),
      /** It only ever amends a sale that stands, so it posts nothing if its original has been reversed. */
      needsSale: z.boolean().optional(),
    })
    .optional(),
  /** What the network will quote in the sale's presentment, such as a Banknet reference. */
  networkReference: z.string().optional(),
  /** How long the acquirer asks for a hold to last. */
  holdMinutes: z.int().positive().optional(),
  fromAccount: z.string().optional(),
  toAccount: z.string().optional(),
  /** Absent for the card's default account. */
  fromAccountType: chosenAccountSchema.optional(),
  toAccountType: chosenAccountSchema.optional(),
  payee: payeeSchema.optional(),
  acceptor: acceptorSchema,
  ...particularsShape,
  /** For the record only: nothing is decided from it. */
  kept: keptMessageSchema.optional(),
  /** Names the terminal whose open batch counts this transaction, on links that settle by batch. */
  batchOwner: z.string().optional(),
});

/** Ours to decide, within a deadline. */
export const authorizationSchema = cardTransaction.extend({
  kind: z.literal('authorization'),
  acceptsPartial: z.boolean().default(false),
  /** The terminal converted the amount, so a chip was shown any billing amount in its place. */
  chipSignsBilling: z.boolean().optional(),
  /** What the acceptor asks to be told. A request for the funding source is refused if the product states none. */
  requestedData: z.array(z.enum(['clearing', 'funding-source', 'balances'])).optional(),
  /** It names an account, for which `card` only stands. A credit then reaches the account whatever the card's status. */
  namesAccount: z.boolean().optional(),
  /** So much of a posted credit, in the currency of the amount, stays unavailable for as long as a hold lasts. */
  depositHoldMinor: minorSchema.optional(),
  /** The entry mode says that the track may have been made up, so it need not hold a CVV. */
  unreliableTrack: z.boolean().optional(),
  /** Found by an earlier stage. It becomes the decision, so a repeat of an earlier approval is not refused. */
  refusal: resultSchema.optional(),
  /** An inquiry of type `statement` gets the first page without it. */
  statement: statementPageSchema.optional(),
});
export type Authorization = z.infer<typeof authorizationSchema>;

/** Decided elsewhere: stand-in, offline, completion, force post or adjustment. */
export const adviceSchema = cardTransaction.extend({
  kind: z.literal('advice'),
  reportsDecline: z.boolean().default(false),
  /** If it comes again with another amount, that is its new total. */
  restatable: z.boolean().optional(),
  /** A stand-in advice and its completion may have one identity, and this is known to be no repeat of the other. */
  sharesIdentity: z.boolean().optional(),
  /** The request whose place it takes. That is reversed first, since its own reversal may never come. */
  standsInFor: originals.optional(),
  /** The same, once that request has been reversed. */
  stoodInFor: originals.optional(),
  /** As an adjustment, it has the fees of the whole sale, and its transaction fee takes the place of the original's. */
  restatesFees: z.boolean().optional(),
  approvalCode: z.string().optional(),
});
export type Advice = z.infer<typeof adviceSchema>;
export type CardTransaction = Authorization | Advice;

/**
 * Marks a converted amount that cannot be trusted. A request that shows it to the cardholder as the billing amount is
 * refused outright. An advice, or a settlement amount, is refused only if an account would be billed from it.
 */
export const misconversion = ({ kind, billing }: CardTransaction) =>
  kind === 'authorization' && billing ? ({ refusal: 'wrong-amount' } as const) : { misconverted: true };

/** A reversal, or a void that was made at the terminal. */
export const reversalSchema = message.extend({
  kind: z.literal('reversal'),
  /** False for a reversal advice, which is acknowledged whatever we find. */
  refusable: z.boolean(),
  originals,
  /** A void that may itself be reversed, under this key. */
  revocableAs: z.string().optional(),
  /** Its first original is such a void, so the sale that was voided counts again. */
  revokes: z.boolean().optional(),
  /** `never-sent`: the original most likely never left the terminal, so finding none raises no exception item. */
  reason: z.enum(['never-sent']).optional(),
  /**
   * What it reverses, if that is not simply the message that it names. `sale` is whichever of its originals carries the
   * sale's money. `reply` is only our answer to a request, so an amount that an advice has since restated is left alone.
   */
  scope: z.enum(['sale', 'reply']).optional(),
  /** Unless it is partial, it cancels the whole sale: each hold that it names, and every completion of its originals. */
  endsSale: z.boolean().optional(),
  /** It also releases the hold that its original completed, and any hold with one of these keys. */
  releasesHolds: z.array(z.string()).max(8).optional(),
  pan: z.string().optional(),
  /**
   * Absent for a full reversal. `meaning` says whether it gives the replacement amount (`stands`) or the reversed
   * amount (`undone`).
   */
  partial: z
    .object({
      meaning: partialMeaning,
      minor: minorSchema,
      currency: currencyCodeSchema.optional(),
      billingMinor: minorSchema.optional(),
      settlementMinor: minorSchema.optional(),
      /** Those of the original's `surcharges` that it lowers. */
      surcharges: z.array(z.object({ name: z.string(), meaning: partialMeaning, minor: minorSchema })).optional(),
    })
    .optional(),
  fees,
  /** What it does to the original's transaction fee, in the currency of the totals. That then counts in place of its own. */
  transactionFee: z.object({ meaning: partialMeaning, minor: minorSchema }).optional(),
});
export type Reversal = z.infer<typeof reversalSchema>;
