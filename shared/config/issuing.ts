import * as z from 'zod';
import { pinSettingsSchema } from '../hsm/settings.ts';

/** Per product: how its cards are issued. The defaults are applied on use, so that they take no room in a Lambda's environment. */
export const issuingSchema = z
  .strictObject({
    /** The range of new numbers, where it is not all of the product's `panPrefixes`. */
    panPrefixes: z
      .array(z.string().regex(/^\d{1,17}$/, 'expected 1 to 17 digits'))
      .min(1)
      .optional(),
    /** With the check digit. The default is 16. */
    panLength: z.int().min(13).max(19).optional(),
    /** A card expires at the end of the month that lies this far ahead. The default is 36. */
    validityMonths: z.int().min(1).max(240).optional(),
    /** The default is 201 for a product with `chip`, and otherwise 101. */
    serviceCode: z
      .string()
      .regex(/^\d{3}$/, 'expected 3 digits')
      .optional(),
    /** The key and format of the PIN blocks with which your own software sets a PIN. */
    pinBlock: pinSettingsSchema.pick({ key: true, format: true }).optional(),
  })
  .refine(({ panPrefixes = [], panLength = 16 }) => panPrefixes.every(({ length }) => length <= panLength - 2), {
    path: ['panPrefixes'],
    error: 'a prefix must leave room for one more digit and the check digit',
  });

interface IssuingProduct {
  readonly panPrefixes: readonly string[];
  readonly chip?: unknown;
  readonly issuing?: z.infer<typeof issuingSchema>;
}

export const issuingOf = ({ panPrefixes, chip, issuing }: IssuingProduct) => ({
  panPrefixes: issuing?.panPrefixes ?? panPrefixes,
  panLength: issuing?.panLength ?? 16,
  validityMonths: issuing?.validityMonths ?? 36,
  serviceCode: issuing?.serviceCode ?? (chip ? '201' : '101'),
});
