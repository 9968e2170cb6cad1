import { randomInt, randomUUID } from 'node:crypto';
import * as z from 'zod';
import { itemKind } from './table/item-kind.ts';
import type { Table } from './table/table.ts';
import type { UnitOfWork } from './table/unit-of-work.ts';

const auditRecordSchema = z.object({
  actor: z.string(),
  /** The command's words, such as `cards block`. */
  action: z.string(),
  /** What was changed: a card id, an account id, a link's name. Never a PAN. */
  subject: z.string(),
  detail: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({}),
  atMs: z.int(),
});
export type AuditRecord = z.infer<typeof auditRecordSchema>;

export type AuditStamp = Pick<AuditRecord, 'actor' | 'atMs'>;

export const auditRecords = itemKind('change', auditRecordSchema);

// The records are sharded, since an import can change more cards at once than one partition could take.
const shards = 8;
const partition = (shard: number) => `changes#${shard}`;

/** Adds an audit record to the commit that makes the change. */
export function writeAuditRecord(unit: UnitOfWork, change: z.input<typeof auditRecordSchema>): void {
  const sortKey = `${new Date(change.atMs).toISOString()}#${randomUUID()}`;
  unit.put(auditRecords.at(partition(randomInt(shards)), sortKey), auditRecordSchema.parse(change));
}

interface Selection {
  readonly limit: number;
  readonly subject?: string;
  /** The id of the record to go on from. */
  readonly after?: string;
}

const mostPerRead = 1_000;

/**
 * Lists records newest first. Each comes with an `id`, which also orders the records of one moment. If a search reads
 * `mostRead` records of a shard, it gives only what is newer than where it `stoppedAt`.
 */
export async function searchAuditRecords(
  table: Table,
  { limit, subject, after }: Selection,
  mostRead = Number.POSITIVE_INFINITY,
) {
  const pageSize = subject === undefined ? Math.min(limit, mostPerRead) : mostPerRead;
  let stoppedAt = '';
  async function newestOf(shard: number) {
    const found: (AuditRecord & { id: string })[] = [];
    let read = 0;
    for await (const item of table.query(partition(shard), { descending: true, after, pageSize })) {
      const isWanted = subject === undefined || item.subject === subject;
      if (isWanted && found.push({ id: item.sk, ...auditRecords.parse(item) }) >= limit) break;
      read += 1;
      if (read < mostRead) continue;
      if (item.sk > stoppedAt) stoppedAt = item.sk;
      break;
    }
    return found;
  }
  const newest = await Promise.all(Array.from({ length: shards }, (_, shard) => newestOf(shard)));
  const found = newest.flat().filter(({ id }) => id >= stoppedAt);
  return { found: found.sort((a, b) => (a.id < b.id ? 1 : -1)).slice(0, limit), stoppedAt: stoppedAt || undefined };
}

export const listAuditRecords = async (table: Table, selection: Selection) =>
  (await searchAuditRecords(table, selection)).found;
