import { feeMeasures } from '../ledger/rules/booking.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import type { Chargeback, FeeCollection } from '../model/settlement-request.ts';
import { type Bucket, sumTallies, type Tallies, tally } from '../model/tally.ts';
import { directions } from '../model/transaction-type.ts';

/** Money between two institutions, whichever of them says so. */
export type Claim =
  | Pick<Chargeback, 'kind' | 'pan' | 'type' | 'amount' | 'cancels' | 'fees' | 'reason' | 'sale'>
  | Pick<FeeCollection, 'kind' | 'currency' | 'fees' | 'reason'>;

/** It counts as a chargeback in the other direction. A transfer or an inquiry has none, so there it is taken off. */
function cancellation(bucket: Bucket, minor: bigint): Tallies {
  const direction = directions[bucket.type];
  if (direction === 'transfer' || direction === 'none') return tally(bucket, { chargebacks: 1n, chargedBack: -minor });
  const type = direction === 'credit' ? 'debit-adjustment' : 'credit-adjustment';
  return tally({ ...bucket, type }, { chargebacks: 1n, chargedBack: minor });
}

/** What a claim adds to its link's totals, and what the journal says of it. */
export function bookClaim(claim: Claim): { tallies: Tallies; entry: Pick<JournalEntry, 'event' | 'amount' | 'type'> } {
  if (claim.kind === 'chargeback') {
    const { type, amount, cancels, fees = [] } = claim;
    const bucket = { currency: amount.currency, posting: 'post', type } as const;
    return {
      tallies: sumTallies([
        cancels ? cancellation(bucket, amount.minor) : tally(bucket, { chargebacks: 1n, chargedBack: amount.minor }),
        tally(bucket, feeMeasures(fees)),
      ]),
      entry: { event: claim.kind, type, amount: cancels ? { ...amount, minor: -amount.minor } : amount },
    };
  }
  const { currency, fees } = claim;
  const minor = fees.reduce((sum, fee) => sum + fee.minor, 0n);
  // Most tables add fees up over all types. One that sets collections apart looks for them under this one.
  const tallies = tally(
    { currency, posting: 'post', type: 'debit-adjustment' },
    { feeCollections: 1n, ...feeMeasures(fees) },
  );
  return { tallies, entry: { event: claim.kind, amount: { currency, minor } } };
}
