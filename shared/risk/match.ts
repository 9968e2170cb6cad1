import type { Acceptor } from '../model/acceptor.ts';
import type { CardTransaction } from '../model/card-request.ts';
import { findCurrency } from '../model/currency.ts';
import type { Particulars } from '../model/particulars.ts';
import { isAmong, spends, type TransactionType } from '../model/transaction-type.ts';
import type { Limit, Match } from './rule.ts';

/** The properties of a transaction that rules and fees can match on. */
export interface Traits extends Pick<Particulars, 'wallet' | 'threeDSecure'> {
  readonly type: TransactionType;
  readonly currency: string;
  readonly acceptor: Acceptor;
  readonly pinVerified: boolean;
  readonly cardholderVerified?: boolean;
  readonly tvr?: string;
  readonly cvr?: string;
}

/** The traits of a transaction that was decided elsewhere, so that we verified nothing. */
export const statedTraits = ({ type, amount, acceptor, wallet, threeDSecure }: CardTransaction): Traits => ({
  type,
  currency: amount.currency,
  acceptor,
  wallet,
  threeDSecure,
  pinVerified: false,
});

export const inMccList = (list: readonly string[], mcc: string): boolean =>
  list.some((entry) => entry.slice(0, 4) <= mcc && mcc <= entry.slice(-4));

function sharesBit(mask: string, value: string): boolean {
  const bytes = Buffer.from(value, 'hex');
  return Buffer.from(mask, 'hex').some((byte, index) => (byte & (bytes[index] ?? 0)) !== 0);
}

/** Each part that a match asks about: its name, the transaction's value, and whether they agree. */
function comparisons(match: Match, traits: Traits) {
  const compare = <Wanted, Value>(
    name: string,
    wanted: Wanted | undefined,
    value: Value | undefined,
    agrees: (wanted: Wanted, value: Value) => boolean,
  ) => (wanted === undefined ? [] : [{ name, value, agrees: value !== undefined && agrees(wanted, value) }]);
  const listed = (list: readonly string[], value: string) => list.includes(value);
  const { acceptor, wallet, threeDSecure } = traits;
  return [
    ...compare('type', match.types, traits.type, isAmong),
    ...compare('MCC', match.mcc, acceptor.mcc, inMccList),
    ...compare('merchant', match.merchants, acceptor.merchantId, listed),
    ...compare('country', match.countries, acceptor.country, listed),
    ...compare('channel', match.channels, acceptor.channel, listed),
    ...compare('entry mode', match.entryModes, acceptor.entryMode, listed),
    ...compare('currency', match.currencies, traits.currency, listed),
    ...compare('PIN verified', match.pin, traits.pinVerified, (wanted, value) => wanted === value),
    ...compare(
      'cardholder verified',
      match.verified,
      traits.cardholderVerified ?? false,
      (wanted, value) => wanted === value,
    ),
    ...compare('wallet', match.wallets, wallet?.provider ?? 'none', listed),
    ...compare('token requestor', match.tokenRequestors, wallet?.requestorId, listed),
    ...compare('3-D Secure', match.threeDSecure, threeDSecure?.status ?? 'none', listed),
    ...compare(
      '3-D Secure verification',
      match.threeDSecureVerifications,
      threeDSecure?.verification ?? 'not-checked',
      listed,
    ),
    ...compare('TVR', match.tvr, traits.tvr, sharesBit),
    ...compare('CVR', match.cvr, traits.cvr, sharesBit),
  ];
}

interface Scope {
  readonly when?: Match;
  readonly unless?: Match;
}

/** A value that the message lacks matches nothing, so leaving it out cannot earn an `unless` exemption. */
export function inScope({ when, unless }: Scope, traits: Traits): boolean {
  const matches = (match: Match) => comparisons(match, traits).every(({ agrees }) => agrees);
  return (!when || matches(when)) && !(unless && matches(unless));
}

/** Limits and fees leave refunds and inquiries alone, unless they name those types. */
export const inSpendingScope = (scope: Scope, traits: Traits): boolean =>
  (scope.when?.types !== undefined || spends(traits.type)) && inScope(scope, traits);

export const describeScope = ({ when, unless }: Scope, traits: Traits): string =>
  comparisons({ ...unless, ...when }, traits)
    .map(({ name, value }) => `${name} ${value ?? 'not given'}`)
    .join(', ');

/** A limit in minor units, without any fraction of one. Undefined if it gives no figure for the currency. */
export function limitMinor(limit: Limit, currency: string): bigint | undefined {
  const major =
    typeof limit === 'string'
      ? limit
      : Object.entries(limit).find(([code]) => findCurrency(code)?.code === currency)?.[1];
  if (major === undefined) return undefined;
  const exponent = findCurrency(currency)?.exponent ?? 0;
  const [whole, fraction = ''] = major.split('.');
  return BigInt(`${whole}${fraction.padEnd(exponent, '0').slice(0, exponent)}`);
}
