import * as z from 'zod';
import {
  authenticationSchema,
  tokenTypeSchema,
  valueCheckSchema,
  walletProviderSchema,
} from '../../../model/particulars.ts';
import { choiceSchema, patternSchema, type Reference, referenceSchema } from './reference.ts';

/** A place or, where no path leads to the value, the first group that `pattern` captures there. */
const extractSchema = z.union([referenceSchema, z.strictObject({ at: referenceSchema, pattern: patternSchema })]);
export type Extract = z.infer<typeof extractSchema>;

export const hasPattern = (extract: Extract) => typeof extract === 'object' && 'pattern' in extract;

export const placeOf = (extract: Extract): Reference => (hasPattern(extract) ? extract.at : extract);

/** Where a dialect tells of wallets and 3-D Secure. */
export const particularsMapping = {
  wallet: z
    .strictObject({
      provider: choiceSchema(walletProviderSchema),
      providerId: extractSchema,
      requestorId: extractSchema,
      assuranceLevel: extractSchema,
      tokenType: choiceSchema(tokenTypeSchema),
      /** The token's number, of which only the last four digits are kept. */
      token: extractSchema,
    })
    .partial()
    .optional(),
  threeDSecure: z
    .strictObject({
      status: choiceSchema(authenticationSchema),
      indicator: extractSchema,
      /** The CAVV or AAV, of which only the presence is kept. */
      value: extractSchema,
      verification: choiceSchema(valueCheckSchema),
    })
    .partial()
    .optional(),
};

export const particularsSettings: readonly PropertyKey[] = Object.keys(particularsMapping);
