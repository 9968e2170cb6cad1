import * as z from 'zod';

export const walletProviderSchema = z.enum([
  'apple-pay',
  'google-pay',
  'samsung-pay',
  'masterpass',
  'visa-checkout',
  /** A merchant keeps the token in place of the card's number. */
  'merchant',
  'other',
]);

export const tokenTypeSchema = z.enum(['on-file', 'secure-element', 'host-card-emulation', 'other']);

/** The wallet or network token that stood for the card. A token's own number is card data, and is not kept. */
export const walletSchema = z.object({
  provider: walletProviderSchema,
  /** The network's own code or name for the provider. */
  providerId: z.string().optional(),
  requestorId: z.string().optional(),
  assuranceLevel: z.string().optional(),
  tokenType: tokenTypeSchema.optional(),
  tokenLastFour: z.string().optional(),
});
export type Wallet = z.infer<typeof walletSchema>;

/** `attempted` means that the merchant tried, and the issuer's side did not take part. `unknown` has no indicator. */
export const authenticationSchema = z.enum(['authenticated', 'attempted', 'failed', 'none', 'unknown']);

export const valueCheckSchema = z.enum(['passed', 'failed', 'not-checked']);

/** What a message says of 3-D Secure. The authentication value is card data: it is not kept, and we do not verify it. */
export const threeDSecureSchema = z.object({
  status: authenticationSchema,
  /** The commerce indicator, in the dialect's own code. */
  indicator: z.string().optional(),
  /** A CAVV or an AAV came with the message. */
  hasValue: z.boolean(),
  /** The network's check of that value. */
  verification: valueCheckSchema.optional(),
});
export type ThreeDSecure = z.infer<typeof threeDSecureSchema>;

/** What only some messages tell. It goes from the request to the journal, and on to events and the API, as it is. */
export const particularsShape = {
  wallet: walletSchema.optional(),
  threeDSecure: threeDSecureSchema.optional(),
  /** The values that the link passes on, by its own names for them. */
  privateFields: z.record(z.string(), z.string()).optional(),
};
export type Particulars = z.infer<z.ZodObject<typeof particularsShape>>;

export const particularsOf = ({ wallet, threeDSecure, privateFields }: Particulars): Particulars => ({
  ...(wallet && { wallet }),
  ...(threeDSecure && { threeDSecure }),
  ...(privateFields && { privateFields }),
});
