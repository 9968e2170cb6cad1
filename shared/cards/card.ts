import * as z from 'zod';
import type { Config } from '../config/config.ts';
import type { Product } from '../config/product.ts';
import { atcWindowSchema } from '../emv/atc-window.ts';
import { cardScriptSchema } from '../model/card-script.ts';
import { cardStatusSchema } from '../model/service-request.ts';
import { ruleSetSchema } from '../risk/rule.ts';
import { spendSchema } from '../risk/spend.ts';

export const cardTypeSchema = z.enum(['virtual', 'physical', 'single-use', 'merchant-locked']);

/** Files and peers know only `cardStatusSchema`. The other two are for the issuer alone to give. */
export const issuerStatusSchema = z.enum([...cardStatusSchema.options, 'inactive', 'closed']);

/** What has used up a single-use card, or locked a merchant-locked one. */
const useSchema = z.object({
  /** The transactions that stand. Once all are reversed the card is as new, unless `isFinal`. */
  saleIds: z.array(z.string()),
  isFinal: z.boolean().optional(),
  merchant: z.object({ id: z.string(), acquirerId: z.string().optional() }).optional(),
});

export const cardSchema = z.object({
  /** The keyed hash of the PAN. */
  id: z.string(),
  lastFour: z.string(),
  /** Read it with `keptPanOf`. Release 0.1.0 kept none. */
  encryptedPan: z.string().optional(),
  accountId: z.string(),
  /** With one, `accountId` is the checking account, and the default. Both are in one currency. */
  savingsAccountId: z.string().optional(),
  product: z.string(),
  /** YYMM. The card is good to the end of that month. */
  expiry: z.string(),
  status: issuerStatusSchema,
  /** A physical card that was never activated, whatever blocks have come and gone. */
  awaitsActivation: z.boolean().optional(),
  /** Absent on a card that was imported. */
  type: cardTypeSchema.optional(),
  use: useSchema.optional(),
  /** The ids of the cards before and after this one, each with a number of its own. */
  replaces: z.string().optional(),
  replacedBy: z.string().optional(),
  /** The host gave it its present expiry, which an older card file must not take back. */
  isRenewed: z.boolean().optional(),
  /** The cardholder's, as it goes on the card. */
  name: z.string().optional(),
  memo: z.string().optional(),
  /** Absent on a card that release 0.1.0 stored. */
  createdAtMs: z.int().optional(),
  sequence: z.string(),
  serviceCode: z.string(),
  /** The Visa PVV or the IBM 3624 offset, as the product says. */
  pinValue: z.string().optional(),
  /** Keyed hashes of the billing address, in the form that address verification compares. */
  address: z.object({ postalCode: z.string().optional(), street: z.string().optional() }).optional(),
  /**
   * What the card file last said of the parts that traffic also changes, so that importing an old file changes none
   * back.
   */
  imported: z.object({ status: cardStatusSchema, pinValue: z.string().optional() }),
  /** The earlier card with this number, until this one is first used. */
  replaced: z.object({ sequence: z.string(), expiry: z.string(), atMs: z.int() }).optional(),
  wrongPins: z.int().default(0),
  /** Counted only where the product limits them. */
  wrongCvv2s: z.int().optional(),
  /** The PIN values before and after, so that a reversal of the change can bring the old one back. */
  lastPinChange: z.object({ transactionId: z.string(), from: z.string().optional(), to: z.string() }).optional(),
  /** By sequence number: a reissued card counts afresh. */
  atcWindows: z.record(z.string(), atcWindowSchema).optional(),
  scripts: z.array(cardScriptSchema).optional(),
  rules: ruleSetSchema.optional(),
  spends: z.array(spendSchema).default([]),
});

export interface Card extends z.infer<typeof cardSchema> {
  /** The latest replacement, as `readSpendingCard` found it. It is never stored. */
  readonly heir?: Card;
}

export const limitsUse = ({ type }: Card): boolean => type === 'single-use' || type === 'merchant-locked';

export function productOf({ products }: Config, card: Card): Product {
  const product = products[card.product];
  if (!product) throw new Error(`card ${card.id} has product ${card.product}, which the configuration lacks`);
  return product;
}
