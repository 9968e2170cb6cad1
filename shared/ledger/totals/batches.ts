import * as z from 'zod';
import { moneySchema } from '../../model/money.ts';
import { fittedKey, itemKind } from '../../platform/table/item-kind.ts';
import type { Range, Table } from '../../platform/table/table.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import type { BatchId } from './shards.ts';

const openBatches = itemKind(
  'open-batch',
  z.object({
    batch: z.int(),
    /** How often the terminal's totals have differed, and when it last stated such totals. */
    mismatches: z.int().optional(),
    mismatchedAtMs: z.int().optional(),
  }),
);

export const openBatchRef = (link: string, owner: string) => openBatches.at(`open-batch#${link}#${owner}`);

/** Names a terminal's open batch, whose totals are one shard. Batches are numbered from 1. */
export async function openBatch(unit: UnitOfWork, link: string, owner: string) {
  return { link, owner, batch: (await unit.read(openBatchRef(link, owner)))?.batch ?? 1 };
}

export const batchPartition = (part: string, { link, owner, batch }: BatchId) =>
  fittedKey(`batch-${part}#${link}#${owner}#${batch}`);

const batchItemSchema = z.object({ transactionId: z.string(), atMs: z.int(), amount: moneySchema });

export type BatchItem = z.infer<typeof batchItemSchema>;

const items = itemKind('batch-item', batchItemSchema);

export const batchItemKey = ({ atMs, transactionId }: BatchItem): string =>
  `${new Date(atMs).toISOString()}#${transactionId}`;

/** Lists a transaction in its batch. Its replacement amount is in the transaction's own item. */
export function addBatchItem(unit: UnitOfWork, batchId: BatchId, item: BatchItem): void {
  unit.put(items.at(batchPartition('items', batchId), batchItemKey(item)), item);
}

/** Newest first. */
export async function* batchItems(
  table: Table,
  batchId: BatchId,
  range?: Pick<Range, 'after' | 'pageSize'>,
): AsyncIterable<BatchItem> {
  for await (const item of table.query(batchPartition('items', batchId), { ...range, descending: true }))
    yield items.parse(item);
}
