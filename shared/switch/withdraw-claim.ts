import type { TotalsEntry } from '../ledger/totals/shards.ts';
import { negateTallies } from '../model/tally.ts';
import { conflict } from '../platform/refusal.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { settleSaf } from './store-and-forward/outbox.ts';
import { isSettled, type SafMessage } from './store-and-forward/saf-message.ts';

/**
 * Stops a chargeback or a fee collection that has never been sent. The caller's journal entry takes it out of the totals
 * that counted it, with the entries that this gives. A send is committed before it is made, so the two cannot both win.
 */
export async function stopClaim(unit: UnitOfWork, saf: SafMessage): Promise<TotalsEntry[]> {
  if (saf.sends > 0) throw conflict('already-sent', 'it has been sent, so only the network can take it back');
  if (isSettled(saf)) throw conflict('saf-settled', `it is ${saf.state} already`);
  if (!saf.counted) {
    throw conflict(
      'not-withdrawable',
      'only a chargeback or a fee collection that this release stored can be withdrawn',
    );
  }
  await settleSaf(unit, saf, 'dismissed');
  return [{ shards: [saf.counted.shard], tallies: negateTallies(saf.counted.tallies) }];
}
