import * as z from 'zod';
import type { Config } from '../config/config.ts';
import type { Product } from '../config/product.ts';
import { atcWindowSchema } from '../emv/atc-window.ts';
import { cardScriptSchema } from '../model/card-script.ts';
import { cardStatusSchema } from '../model/service-request.ts';
import { ruleSetSchema } from '../risk/rule.ts';
import { spendSchema } from '../risk/spend.ts';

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
  status: cardStatusSchema,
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
  /** The card that this one was issued to replace, until this one is first used. */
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
export type Card = z.infer<typeof cardSchema>;

export function productOf({ products }: Config, card: Card): Product {
  const product = products[card.product];
  if (!product) throw new Error(`card ${card.id} has product ${card.product}, which the configuration lacks`);
  return product;
}
