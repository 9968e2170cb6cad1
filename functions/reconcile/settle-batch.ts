import type { EventOf } from '../../events/events.ts';
import type { HostPorts } from '../../shared/cards/ports.ts';
import { type IdempotentWork, idempotently } from '../../shared/ledger/idempotency.ts';
import { raiseException } from '../../shared/ledger/raise-exception.ts';
import { openBatch, openBatchRef } from '../../shared/ledger/totals/batches.ts';
import { readTallies, sealShard } from '../../shared/ledger/totals/shard-items.ts';
import type { BatchId } from '../../shared/ledger/totals/shards.ts';
import type { Outcome, TotalsOutcome } from '../../shared/model/outcome.ts';
import { approves } from '../../shared/model/result.ts';
import type { TotalsRequest } from '../../shared/model/settlement-request.ts';
import type { Tallies } from '../../shared/model/tally.ts';
import { UnitOfWork } from '../../shared/platform/table/unit-of-work.ts';
import { batchAt, closedBatchRef, maxDifferences } from '../../shared/terminals/batches/batch-close.ts';
import { readBatch } from '../../shared/terminals/batches/batch-entries.ts';
import { findDifferences } from './batch-upload.ts';

interface Settlement {
  readonly ports: HostPorts;
  readonly event: EventOf<'request'>;
  readonly request: TotalsRequest;
  readonly batch: NonNullable<TotalsRequest['batch']>;
  readonly compare: (tallies: Tallies) => TotalsOutcome;
}

/** A terminal that missed our answer asks again, with a new trace number, to close the batch that we have closed. */
async function closedAlready(unit: UnitOfWork, open: BatchId, { batch, compare }: Settlement) {
  const last = { ...open, batch: open.batch - 1 };
  if (batch.number === undefined || (await unit.read(closedBatchRef(last)))?.number !== batch.number) return undefined;
  const outcome = compare(await readTallies(unit, [last]));
  return outcome.result === 'in-balance' || batch.close === 'after-upload' ? outcome : undefined;
}

async function close({ id, unit }: IdempotentWork, batchId: BatchId, settlement: Settlement, outcome: TotalsOutcome) {
  const { ports, event, request, batch } = settlement;
  const { link, owner } = batchId;
  const mismatches = (await unit.read(openBatchRef(link, owner)))?.mismatches ?? 0;
  const found = batch.close === 'after-upload' ? await findDifferences(ports.table, batchId, mismatches) : undefined;
  await sealShard(unit, batchId);
  unit.put(openBatchRef(link, owner), { batch: batchId.batch + 1 });
  unit.put(closedBatchRef(batchId), {
    closedAtMs: ports.now(),
    number: batch.number,
    currency: request.currency,
    stated: request.stated,
    totals: outcome.totals,
    differences: found?.slice(0, maxDifferences),
    differenceCount: found?.length,
  });
  if (outcome.result === 'in-balance' && !found?.length) return;
  const detail = `batch ${batchId.batch} of ${owner}${found ? `, items that differ: ${found.length}` : ''}`;
  raiseException(ports, unit, { id, link, topic: 'batch-differences', detail, context: event.context });
}

/** Whether the batch had no approval when the request arrived. A queue may have kept either one for a while. */
async function wasEmpty(batchId: BatchId, { ports, event }: Settlement): Promise<boolean> {
  const entries = await readBatch(ports.table, batchId);
  return !entries.some(({ atMs, result }) => approves(result) && atMs <= event.attempt.receivedAtMs);
}

/** An upload may follow, and must not mix with one that broke off. A request that was overtaken starts none. */
async function noteMismatch(unit: UnitOfWork, { link, owner, batch }: BatchId, receivedAtMs: number): Promise<void> {
  const ref = openBatchRef(link, owner);
  const { mismatches = 0, mismatchedAtMs = 0 } = (await unit.read(ref)) ?? {};
  if (receivedAtMs >= mismatchedAtMs)
    unit.put(ref, { batch, mismatches: mismatches + 1, mismatchedAtMs: receivedAtMs });
}

async function settle(action: IdempotentWork, settlement: Settlement): Promise<Outcome> {
  const { unit } = action;
  const { event, batch, compare } = settlement;
  const batchId = await batchAt(unit, event.attempt, batch.owner);
  const [tallies, closed] = await Promise.all([readTallies(unit, [batchId]), unit.read(closedBatchRef(batchId))]);
  const again = await closedAlready(unit, batchId, settlement);
  if (again && (await wasEmpty(batchId, settlement))) return again;

  const outcome = compare(tallies);
  if (closed) return outcome;
  if (batch.close !== 'if-balanced' || outcome.result === 'in-balance')
    await close(action, batchId, settlement, outcome);
  else await noteMismatch(unit, batchId, event.attempt.receivedAtMs);
  return outcome;
}

export async function settleBatch(settlement: Settlement): Promise<Outcome> {
  const { ports, event, request, batch, compare } = settlement;
  const { link } = event.attempt;
  if (batch.close !== 'never') return idempotently(ports, link, request, (action) => settle(action, settlement));
  const unit = new UnitOfWork(ports.table);
  return compare(await readTallies(unit, [await openBatch(unit, link, batch.owner)]));
}
