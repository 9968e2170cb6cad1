import * as z from 'zod';
import { currencyCodeSchema, findCurrency } from './currency.ts';
import type { Money } from './money.ts';

/** Minor units, which may be below zero. `String` writes them. */
export const minorText = z.string().regex(/^-?\d+$/);

export const currencyText = currencyCodeSchema.meta({ description: 'An ISO 4217 numeric code, such as "840".' });

export const moneyView = z
  .object({ minor: minorText, currency: currencyText, exponent: z.int() })
  .meta({ id: 'Money' });

export const toMoneyView = ({ minor, currency }: Money): z.input<typeof moneyView> => ({
  minor: String(minor),
  currency,
  exponent: findCurrency(currency)?.exponent ?? 0,
});
