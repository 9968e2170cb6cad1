import * as z from 'zod';
import { currencyCodeSchema, findCurrency } from './currency.ts';

/** Minor units. JSON carries them as a string of digits, and DynamoDB returns small ones as numbers. */
export const minorSchema = z
  .union([z.bigint(), z.int(), z.string().regex(/^-?\d{1,38}$/)])
  .transform((value) => BigInt(value));

export const moneySchema = z.object({ minor: minorSchema, currency: currencyCodeSchema });
export type Money = z.infer<typeof moneySchema>;

/** Reads major units, such as 125.50. Undefined if the text is no amount or has a fraction of a minor unit. */
export function parseMajor(text: string, exponent: number): bigint | undefined {
  const match = /^(-?\d{1,18})(?:\.(\d+))?$/.exec(text);
  if (!match) return undefined;
  const fraction = (match[2] ?? '').replace(/0+$/, '');
  return fraction.length > exponent ? undefined : BigInt(`${match[1]}${fraction.padEnd(exponent, '0')}`);
}

export function formatMajor({ minor, currency }: Money): string {
  const exponent = findCurrency(currency)?.exponent ?? 0;
  const digits = (minor < 0n ? -minor : minor).toString().padStart(exponent + 1, '0');
  const major = exponent === 0 ? digits : `${digits.slice(0, -exponent)}.${digits.slice(-exponent)}`;
  return minor < 0n ? `-${major}` : major;
}

export const formatMoney = (money: Money): string =>
  `${formatMajor(money)} ${findCurrency(money.currency)?.letters ?? money.currency}`;

/** `whole` scaled by `part / of`, to the nearest minor unit, halves up. All three are zero or more. */
export const prorate = (whole: bigint, part: bigint, of: bigint): bigint =>
  of === 0n ? 0n : (2n * whole * part + of) / (2n * of);

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const atLeastZero = (value: bigint): bigint => (value < 0n ? 0n : value);

/** JSON in which minor units keep every digit. */
export const toJson = (value: unknown, indent?: number): string =>
  JSON.stringify(value, (_key, each: unknown) => (typeof each === 'bigint' ? each.toString() : each), indent);

/** No ISO 8583 amount is larger. The limit also refuses a card number that was given as the amount. */
export const maxMinor = 999_999_999_999n;
