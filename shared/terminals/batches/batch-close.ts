import * as z from 'zod';
import { batchPartition, openBatch } from '../../ledger/totals/batches.ts';
import type { BatchId } from '../../ledger/totals/shards.ts';
import type { Arrival } from '../../ledger/work.ts';
import { minorSchema } from '../../model/money.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { type BatchLine, batchLineSchema, differenceSchema } from './batch-differences.ts';

const uploads = itemKind('batch-upload', batchLineSchema);

/** Each mismatch of a batch's totals starts a new upload. */
export const uploadRef = (batchId: BatchId, mismatches: number, transactionId: string) =>
  uploads.at(batchPartition('upload', batchId), `${mismatches}#${transactionId}`);

export const uploadedLines = (table: Table, batchId: BatchId, mismatches: number): Promise<BatchLine[]> =>
  Array.fromAsync(table.query(batchPartition('upload', batchId), { prefix: `${mismatches}#` }), uploads.parse);

/** What one item has room for. */
export const maxDifferences = 1_000;

const figures = z.record(z.string(), minorSchema);
const closedBatches = itemKind(
  'closed-batch',
  z.object({
    closedAtMs: z.int(),
    /** The terminal's own number for it. */
    number: z.string().optional(),
    currency: z.string(),
    stated: figures,
    totals: figures,
    /** Only after an upload. */
    differences: z.array(differenceSchema).optional(),
    differenceCount: z.int().optional(),
  }),
);
export const closedBatchRef = (batchId: BatchId) => closedBatches.at(batchPartition('close', batchId));

/** The batch that was open when a message arrived, since a queue may have kept the message until after a close. */
export async function batchAt(unit: UnitOfWork, { link, receivedAtMs }: Arrival, owner: string): Promise<BatchId> {
  let { batch } = await openBatch(unit, link, owner);
  for (; batch > 1; batch -= 1) {
    const before = await unit.read(closedBatchRef({ link, owner, batch: batch - 1 }));
    if (!before || before.closedAtMs <= receivedAtMs) break;
  }
  return { link, owner, batch };
}
