import type { EventOf } from '../../events/events.ts';
import type { HostPorts } from '../../shared/cards/ports.ts';
import { openBatchRef } from '../../shared/ledger/totals/batches.ts';
import type { BatchId } from '../../shared/ledger/totals/shards.ts';
import { findTransaction, transactionId } from '../../shared/ledger/transactions.ts';
import type { PlainOutcome } from '../../shared/model/plain-outcome.ts';
import type { BatchUpload } from '../../shared/model/settlement-request.ts';
import type { Table } from '../../shared/platform/table/table.ts';
import { batchAt, uploadedLines, uploadRef } from '../../shared/terminals/batches/batch-close.ts';
import { type BatchDifference, compareLines } from '../../shared/terminals/batches/batch-differences.ts';
import { readBatch } from '../../shared/terminals/batches/batch-entries.ts';

/** Keeps the item for the comparison at the close. It moves no money, and a second copy replaces the first. */
export async function takeUpload(
  ports: HostPorts,
  request: BatchUpload,
  event: EventOf<'request'>,
): Promise<PlainOutcome> {
  const { link } = event.attempt;
  const { owner, type, minor, pan, trace } = request;
  const vault = await ports.vault();
  const ids = request.originals.map((key) => transactionId(vault, link, key));
  await ports.turns.transact(`upload#${link}#${owner}`, async (unit) => {
    const [open, batchId, named] = await Promise.all([
      unit.read(openBatchRef(link, owner)),
      batchAt(unit, event.attempt, owner),
      Promise.all(ids.map((id) => findTransaction(unit, link, id))),
    ]);
    const id = (named.find(({ decision }) => decision) ?? named[0])?.id ?? '';
    const ref = uploadRef(batchId, open?.mismatches ?? 0, id);
    await unit.read(ref);
    const cardId = pan && vault.cardId(pan);
    unit.put(ref, { transactionId: id, type, minor, cardId, stan: trace.stan, rrn: trace.rrn });
  });
  return { result: 'acknowledged' };
}

/** The latest upload against the postings that stand in the batch. */
export async function findDifferences(table: Table, batchId: BatchId, mismatches: number): Promise<BatchDifference[]> {
  const [uploaded, entries] = await Promise.all([uploadedLines(table, batchId, mismatches), readBatch(table, batchId)]);
  const ours = entries.toReversed().map(({ transaction: { id, decision }, type, standsMinor, isHold }) => ({
    transactionId: id,
    type,
    minor: standsMinor,
    cardId: decision?.cardId,
    stan: decision?.trace.stan,
    rrn: decision?.trace.rrn,
    isHold,
  }));
  // Some terminals keep their holds in the batch, and some do not.
  const sent = new Set(uploaded.map(({ transactionId: id }) => id));
  const compared = ours.flatMap(({ isHold, ...line }) => (isHold && !sent.has(line.transactionId) ? [] : [line]));
  return compareLines(uploaded, compared);
}
