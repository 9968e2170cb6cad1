import * as z from 'zod';
import { channelSchema, entryModeSchema } from '../../../model/acceptor.ts';
import { relationSchema } from '../../../model/card-request.ts';
import { transactionTypeSchema } from '../../../model/transaction-type.ts';
import { macLayoutSchema } from './mac.ts';
import { choiceSchema, conditionsSchema, fillsSchema, referenceSchema } from './reference.ts';

/** `false` lets one message switch off what the profile sets for all. */
const named = <Name extends z.ZodEnum, Value extends z.ZodType>(name: Name, value: Value) =>
  z.partialRecord(name, z.union([value, z.literal(false)])).optional();

export const secretPlaces = ['track1', 'track2', 'pinBlock', 'newPinBlock', 'cvv2', 'password'] as const;

const placeNameSchema = z.enum([
  ...secretPlaces,
  'pan',
  'expiry',
  /** Starts like track 2, which it may also be, but for a keyed card ends after the PAN or the expiry. */
  'panAndExpiry',
  'sequence',
  'ksn',
  /** 0 or 1, on a link with two active keys. */
  'keyIndex',
  'postalCode',
  'street',
  'chip',
  'fundsTransfer',
  'stan',
  'rrn',
  'transmittedAt',
  'mcc',
  'merchantId',
  'terminalId',
  'merchantName',
  'country',
  'acquirerId',
  /** What the network will quote in the sale's presentment. */
  'networkReference',
  'fromAccount',
  'toAccount',
  /** How long a hold is to last: 1 for days, 2 for hours or 3 for minutes, and then their number in two digits. */
  'holdLife',
  /** The same, where it is always a number of days. */
  'holdDays',
  'responseCode',
  'approvalCode',
  'faultyField',
  'businessDay',
  /** The business day that a cutover opens. */
  'newDay',
  'totalsCurrency',
  /** Of a chargeback or a fee collection. */
  'reason',
  'batchNumber',
  'serial',
  /** A member's number. It takes the place of a missing PAN until the pipeline has found the member's card. */
  'member',
  'payee',
  'payeeProduct',
  'payeeReference',
]);
export type PlaceName = z.infer<typeof placeNameSchema>;

const amountNameSchema = z.enum([
  'transaction',
  'billing',
  'settlement',
  'cashback',
  /** In a partial reversal. */
  'partial',
  'partialBilling',
  'partialSettlement',
  /** In the reply to a partial approval. */
  'approved',
  'approvedBilling',
  'requested',
  'ledgerBalance',
  'availableBalance',
]);
export type AmountName = z.infer<typeof amountNameSchema>;

const amountPlaceSchema = z.strictObject({
  /** Minor units. A leading D or minus makes them negative. */
  value: referenceSchema,
  currency: referenceSchema.optional(),
  exponent: referenceSchema.optional(),
  /** For `billing` and `settlement`: the rate from the transaction amount, led by its number of decimals. */
  rate: referenceSchema.optional(),
  /** Written along with the amount, such as the account type of a balance. */
  fills: fillsSchema.optional(),
});
export type AmountPlace = z.infer<typeof amountPlaceSchema>;

const feeSchema = z.strictObject({
  kind: z.enum(['transaction', 'processing']),
  /** In the currency of the transaction, and in that of the settlement. */
  value: referenceSchema.optional(),
  settlement: referenceSchema.optional(),
  /** The place of the replacement amount of `value` in a partial reversal. */
  replacement: referenceSchema.optional(),
  /**
   * The place where an advice or a reversal gives the final amount of a transaction fee. In an advice, it overrides
   * `value`. A reversal counts as refunding the fee that was in force, whichever sign it quotes that fee with.
   */
  actual: z.strictObject({ value: referenceSchema, settlement: referenceSchema.optional() }).optional(),
  /** The sign of a fee that is payable to the acquirer. */
  owed: z.enum(['C', 'D']).default('D'),
  /** What a fee without a sign, or with 0 for one, is read as. By default, C. */
  unsigned: z.enum(['C', 'D']).optional(),
});

const markerNameSchema = z.enum([
  ...relationSchema.options,
  'notFinal',
  'acceptsPartial',
  'asksFundingSource',
  /** An approval returns the account's balances, as an inquiry does. */
  'asksBalances',
  'partialReversal',
  /** A reversal that cancels the whole sale, with any completion of the request that it names. */
  'endsSale',
  'cancelsChargeback',
  'keepsLoss',
  'needsPassword',
]);
export type MarkerName = z.infer<typeof markerNameSchema>;

const keyPartSchema = z.union([
  referenceSchema,
  z.strictObject({ text: z.string() }),
  z.strictObject({
    at: referenceSchema,
    /** Without this, a message that lacks the part has no such key. */
    optional: z.boolean().optional(),
    /** Fills with zeros on the left to this width. An absent part is then all zeros. */
    zeros: z.int().min(1).max(99).optional(),
    /** The part is an MTI, which may be that of a repeat. */
    foldRepeat: z.boolean().optional(),
  }),
]);
export type KeyPart = z.infer<typeof keyPartSchema>;

/** Two keys are equal when their parts have equal values, whichever places those came from. */
const keyRecipeSchema = z.strictObject({
  when: conditionsSchema.optional(),
  parts: z.array(keyPartSchema).min(1),
  /**
   * The key is unique only within one batch of the `batchOwner`. Set it on `identity`, and then also on `reverses` and
   * `revocableAs`.
   */
  perBatch: z.boolean().optional(),
  /** With `perBatch`: two messages that have different values in one of these places are different requests. */
  toldApartBy: z.array(referenceSchema).optional(),
});
export type KeyRecipe = z.infer<typeof keyRecipeSchema>;

const keyNameSchema = z.enum([
  /** The idempotency key of a message and its repeats. The first recipe that yields a key is used. */
  'identity',
  /** Further keys under which later messages may name a transaction. */
  'aliases',
  /** Aliases that lack their last part, the approval code, which is known only once we have decided. */
  'approvedAs',
  /** Aliases that lack their last part, the retrieval reference number, which the host then assigns. */
  'referencedAs',
  /** The key by which the reversal of a void finds that void. */
  'revocableAs',
  /** The keys of what a reversal undoes, and of what a completion, incremental or adjustment continues. */
  'reverses',
  'follows',
  /** The key of the request that an advice replaces, which the peer may never reverse. */
  'standsInFor',
  /** Equal in a request of ours and in its reply. Each recipe that yields a key is tried, in order. */
  'match',
  /** The terminal whose batch counts a transaction, on links that settle by batch. */
  'batchOwner',
]);
export type KeyName = z.infer<typeof keyNameSchema>;

/** Where a dialect keeps each canonical value. A profile sets these for all messages, and a message may differ. */
export const mappingShape = {
  places: named(placeNameSchema, referenceSchema),
  amounts: named(amountNameSchema, amountPlaceSchema),
  fees: z.record(z.string(), z.union([feeSchema, z.literal(false)])).optional(),
  markers: named(markerNameSchema, conditionsSchema),
  keys: named(keyNameSchema, z.array(keyRecipeSchema).max(8)),
  types: choiceSchema(transactionTypeSchema).default({}),
  entryModes: choiceSchema(entryModeSchema).default({}),
  channels: choiceSchema(channelSchema).default({}),
  /** Several places in a list mean any one of them. */
  required: z
    .array(z.union([referenceSchema, z.strictObject({ needs: referenceSchema, when: conditionsSchema })]))
    .default([]),
  /** Fields that a reply returns as they came. */
  echo: z.array(z.int().min(2).max(192)).default([]),
  replyFills: fillsSchema.default({}),
  /** For the requests that we send. `quotes` apply when there is an original, which `from` then reads. */
  requestFills: fillsSchema.default({}),
  quotes: fillsSchema.default({}),
  mac: macLayoutSchema.optional(),
};

export type Mapping = z.infer<z.ZodObject<typeof mappingShape>>;
