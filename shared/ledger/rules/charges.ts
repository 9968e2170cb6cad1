import { type Charge, fitted, totalOf } from './fee-line.ts';
import { billedSurcharge, issuersFeeMinor, surchargesAfter } from './surcharges.ts';
import type { Change, Terms } from './transaction.ts';

// The table does not keep the order of a map's keys, and the last fee takes the rounding.
const byName = (fees: Readonly<Record<string, bigint>>) => Object.entries(fees).sort(([a], [b]) => (a < b ? -1 : 1));

function issuersCharges(terms: Terms): Charge[] {
  const named = byName(terms.issuerFees ?? {}).map(([name, minor]): Charge => ({ kind: 'issuer', name, minor }));
  const unnamedMinor = issuersFeeMinor(terms) - totalOf(named);
  return unnamedMinor === 0n ? named : [...named, { kind: 'issuer', minor: unnamedMinor }];
}

/** Itemises a fee of `feeMinor`, of which the issuer earns `issuersMinor` and the acquirer the rest. */
export function chargesOf(
  changes: readonly Change[],
  terms: Terms,
  feeMinor: bigint,
  issuersMinor = issuersFeeMinor(terms),
): Charge[] {
  const surcharges = byName(surchargesAfter(changes, terms)).map(
    ([name, minor]): Charge => ({ kind: 'acquirer', name, minor: billedSurcharge(minor, terms) }),
  );
  return [...fitted(issuersCharges(terms), issuersMinor), ...fitted(surcharges, feeMinor - issuersMinor)];
}
