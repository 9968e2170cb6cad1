import * as z from 'zod';
import type { Money } from '../../model/money.ts';

/** The chart of accounts. Only a cardholder's has a stored balance: the others are sums of legs. */
export const bookSchema = z.enum([
  'cardholder',
  /** Cardholders whose balances the issuer keeps in a system of its own. */
  'external-cardholder',
  'network',
  'funding',
  'fee-income',
  'interchange',
  'network-fees',
  'suspense',
  'disputes',
  'write-offs',
]);
export type Book = z.infer<typeof bookSchema>;

/** One line of a journal entry. A debit is above zero, and a credit below. */
export interface Leg extends Money {
  readonly book: Book;
  /** The cardholder's account, the network's link, or the fee. */
  readonly name?: string;
  /** The cardholder's account whose movement it is the other side of. */
  readonly against?: string;
}

export const debit = (book: Book, money: Money | undefined, name?: string): Leg[] =>
  money && money.minor !== 0n ? [{ book, name, currency: money.currency, minor: money.minor }] : [];

export const credit = (book: Book, money: Money | undefined, name?: string): Leg[] =>
  debit(book, money && { ...money, minor: -money.minor }, name);

export const reversedLegs = (legs: readonly Leg[]): Leg[] => legs.map((leg) => ({ ...leg, minor: -leg.minor }));

/** One leg for each account and currency, in the order of the chart, leaving out those that cancel. */
export function netLegs(legs: readonly Leg[]): Leg[] {
  const net = new Map<string, Leg>();
  for (const { book, name, currency, minor } of legs) {
    const key = `${currency} ${bookSchema.options.indexOf(book).toString(36)} ${name ?? ''}`;
    net.set(key, { book, name, currency, minor: minor + (net.get(key)?.minor ?? 0n) });
  }
  return [...net].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, leg]) => (leg.minor === 0n ? [] : leg));
}

/** The currencies in which debits and credits differ, and by how much. */
export const imbalanceOf = (legs: readonly Money[]): Money[] =>
  netLegs(legs.map(({ currency, minor }) => ({ book: 'suspense', currency, minor }))).map(({ currency, minor }) => ({
    currency,
    minor,
  }));
