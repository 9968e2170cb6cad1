import type { Surcharges } from '../../model/card-request.ts';
import { atLeastZero, least, prorate } from '../../model/money.ts';
import type { Change, Terms } from './transaction.ts';
import { lowered } from './transaction-fee.ts';

const sumOf = (surcharges: Surcharges = {}): bigint =>
  Object.values(surcharges).reduce((sum, minor) => sum + minor, 0n);

/** The fees that the transaction came with leave the cardholder better off. */
const isRebated = ({ surcharges }: Terms): boolean => sumOf(surcharges) < 0n;

/** What is left of each of the acquirer's fees. A partial reversal never raises one, nor turns it into a rebate. */
export function surchargesAfter(changes: readonly Change[], terms: Terms): Surcharges {
  const remaining = { ...terms.surcharges };
  for (const change of changes) {
    if (change.kind === 'adjustment') Object.assign(remaining, change.surcharges);
    if (change.kind !== 'reversal') continue;
    for (const { name, meaning, minor } of change.partial?.surcharges ?? []) {
      const before = remaining[name];
      if (before === undefined) continue;
      if (before > 0n || isRebated(terms))
        remaining[name] = lowered(before, meaning === 'stands' ? minor : before - minor);
    }
  }
  return remaining;
}

/** In the account's currency, at the transaction's own rate. */
export const billedSurcharge = (
  minor: bigint,
  { amounts, currencies }: Pick<Terms, 'amounts' | 'currencies'>,
): bigint => {
  if (minor < 0n) return -billedSurcharge(-minor, { amounts, currencies });
  return currencies.transaction === currencies.billed ? minor : prorate(amounts.billed, minor, amounts.transaction);
};

/** The issuer's own part of the fee. */
export const issuersFeeMinor = (terms: Terms): bigint =>
  terms.feeMinor - billedSurcharge(sumOf(terms.surcharges), terms);

/**
 * The fee that the account pays after these changes. The issuer's own part stays whole, and a rebate never exceeds
 * `billedMinor`, the amount that remains.
 */
export function feeAfter(changes: readonly Change[], terms: Terms, billedMinor: bigint): bigint {
  const issuersMinor = issuersFeeMinor(terms);
  const acquirersMinor = billedSurcharge(sumOf(surchargesAfter(changes, terms)), terms);
  return issuersMinor + (isRebated(terms) ? -least(-acquirersMinor, billedMinor) : atLeastZero(acquirersMinor));
}
