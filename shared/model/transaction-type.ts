import * as z from 'zod';

export const transactionTypeSchema = z.enum([
  'purchase',
  'cash',
  'cashback',
  'payment',
  'debit-adjustment',
  'refund',
  'deposit',
  'credit-adjustment',
  'transfer',
  'balance',
  'statement',
  'verification',
  'pin-change',
  /** The payee's side of a payment whose payer banks elsewhere. */
  'incoming-payment',
  /** A payment whose payer and payee both have their accounts here. */
  'account-payment',
]);
export type TransactionType = z.infer<typeof transactionTypeSchema>;

/** What each type does to the cardholder's account. */
export const directions = {
  purchase: 'debit',
  cash: 'debit',
  cashback: 'debit',
  payment: 'debit',
  'debit-adjustment': 'debit',
  refund: 'credit',
  deposit: 'credit',
  'credit-adjustment': 'credit',
  transfer: 'transfer',
  balance: 'none',
  statement: 'none',
  verification: 'none',
  'pin-change': 'none',
  'incoming-payment': 'credit',
  'account-payment': 'transfer',
} as const satisfies Record<TransactionType, string>;

/** The sign of what the issuer pays the network. A transfer stays among the issuer's own accounts. */
export const paidByIssuer = (type: TransactionType): bigint =>
  ({ debit: 1n, credit: -1n, transfer: 0n, none: 0n })[directions[type]];

export const spends = (type: TransactionType): boolean => ['debit', 'transfer'].includes(directions[type]);

const broaderTypes: Partial<Record<TransactionType, TransactionType[]>> = {
  'incoming-payment': ['deposit'],
  'account-payment': ['payment', 'transfer'],
};

/** A rule or a fee that names a type also covers the narrower kinds of that type. */
export const isAmong = (types: readonly TransactionType[], type: TransactionType): boolean =>
  [type, ...(broaderTypes[type] ?? [])].some((each) => types.includes(each));

/** `hold` reserves funds (the authorization class, 01xx); `post` moves them (the financial class, 02xx). */
export const postingSchema = z.enum(['hold', 'post']);
export type Posting = z.infer<typeof postingSchema>;
