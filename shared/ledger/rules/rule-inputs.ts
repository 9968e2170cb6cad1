import * as z from 'zod';
import { type Money, minorSchema } from '../../model/money.ts';
import type { Exposure } from '../../risk/assess.ts';
import type { Traits } from '../../risk/match.ts';
import type { Movement } from './account.ts';
import { spentMinor } from './replacement-amount.ts';
import type { Transaction } from './transaction.ts';

/** What the rules were given for one message, or for an advice what they counted. */
export interface RuleInputs extends Exposure {
  readonly accountId: string;
  /** Set if the rules refused it. It says what the funds would have let it add to velocity, if anything. */
  readonly refused?: { readonly fundedMinor?: bigint };
}

const flag = z.literal(true).optional();

/**
 * What a backtest needs and the rest of a journal entry does not say. A property is absent where it has its usual
 * value, so that a plain purchase stores an empty object. Version 0.1.0 stored none at all.
 */
export const storedInputsSchema = z.object({
  /** An earlier check refused it, or the card is not ours. */
  untried: flag,
  /** The rules refused it, and with `unfunded` the balance would have too. */
  refused: flag,
  unfunded: flag,
  /** Usually that of the first movement. */
  accountId: z.string().optional(),
  /** The account's, which is usually that of the entry's amount. */
  currency: z.string().optional(),
  pin: flag,
  /** The cardholder was verified without an online PIN. */
  verified: flag,
  fallback: flag,
  tvr: z.string().optional(),
  cvr: z.string().optional(),
  /** The whole sale, what it asked of velocity, and what it was granted. Each is usually the amount before it. */
  saleMinor: minorSchema.optional(),
  askedMinor: minorSchema.optional(),
  grantedMinor: minorSchema.optional(),
  /** It does not count as a new transaction. */
  continues: flag,
  /**
   * What earlier transactions now use of velocity: each one's id or its place in `idsNamedBy`, how long before the entry
   * it was decided, and its amount unless it is fully reversed.
   */
  restated: z.array(z.tuple([z.union([z.int(), z.string()]), z.int(), minorSchema.optional()])).optional(),
  /** Its place among the commits that read the card's counters, and the account's. Clocks cannot tell that in a race. */
  turn: z.int().optional(),
  accountTurn: z.int().optional(),
});
export type StoredInputs = z.infer<typeof storedInputsSchema>;

const unless = <T>(value: T, usual: T | undefined): T | undefined => (value === usual ? undefined : value);

interface Described extends Partial<Pick<Traits, 'type' | 'acceptor' | 'wallet' | 'threeDSecure'>> {
  readonly amount?: Money;
  readonly movements: readonly Movement[];
}

/** `grantedMinor` is what an approval added to velocity. */
export function storeInputs(inputs: RuleInputs | undefined, entry: Described, grantedMinor?: bigint): StoredInputs {
  if (!inputs) return { untried: true };
  const { traits, amountMinor, spend, refused } = inputs;
  return {
    refused: refused && true,
    unfunded: (refused && refused.fundedMinor === undefined) || undefined,
    accountId: unless(inputs.accountId, entry.movements[0]?.accountId),
    currency: unless(inputs.accountCurrency, entry.amount?.currency),
    pin: traits.pinVerified || undefined,
    verified: (traits.cardholderVerified && !traits.pinVerified) || undefined,
    fallback: traits.acceptor.entryMode !== entry.acceptor?.entryMode || undefined,
    tvr: traits.tvr,
    cvr: traits.cvr,
    saleMinor: unless(amountMinor, entry.amount?.minor),
    askedMinor: unless(spend.minor, amountMinor),
    grantedMinor: unless(grantedMinor ?? refused?.fundedMinor, spend.minor),
    continues: !spend.counts || undefined,
  };
}

/** The other way. Undefined if the entry is of no request or advice that came as far as the rules. */
export function readInputs(stored: StoredInputs, entry: Described) {
  const { type, acceptor, amount, movements, wallet, threeDSecure } = entry;
  const accountId = stored.accountId ?? movements[0]?.accountId;
  if (stored.untried || !type || !acceptor || !amount || accountId === undefined) return undefined;
  const traits: Traits = {
    type,
    currency: amount.currency,
    acceptor: stored.fallback ? { ...acceptor, entryMode: 'fallback' } : acceptor,
    wallet,
    threeDSecure,
    pinVerified: stored.pin ?? false,
    cardholderVerified: stored.pin ?? stored.verified ?? false,
    tvr: stored.tvr,
    cvr: stored.cvr,
  };
  const amountMinor = stored.saleMinor ?? amount.minor;
  const spend = { minor: stored.askedMinor ?? amountMinor, counts: !stored.continues };
  const accountCurrency = stored.currency ?? amount.currency;
  return { traits, accountId, accountCurrency, amountMinor, spend, grantedMinor: stored.grantedMinor ?? spend.minor };
}

interface Naming {
  readonly atMs: number;
  readonly transactionId?: string;
  readonly follows?: readonly string[];
}

const idsNamedBy = ({ transactionId, follows = [] }: Naming) => [transactionId, ...follows];

/** What a commit leaves of the velocity of transactions that were approved before it. */
export function storeRestated(earlier: readonly Transaction[], entry: Naming, movements: readonly Movement[]) {
  const restated: NonNullable<StoredInputs['restated']> = [];
  let accountId: string | undefined;
  for (const transaction of earlier) {
    const { id, decision } = transaction;
    if (decision?.terms?.accountId === undefined) continue;
    accountId ??= decision.terms.accountId;
    const place = idsNamedBy(entry).indexOf(id);
    restated.push([place < 0 ? id : place, entry.atMs - decision.atMs, spentMinor(transaction)]);
  }
  return accountId === undefined ? undefined : { accountId: unless(accountId, movements[0]?.accountId), restated };
}

export const readRestated = ({ restated = [] }: StoredInputs, entry: Naming) =>
  restated.flatMap(([name, ageMs, minor]) => {
    const id = typeof name === 'string' ? name : idsNamedBy(entry)[name];
    return id === undefined ? [] : { id, atMs: entry.atMs - ageMs, minor };
  });
