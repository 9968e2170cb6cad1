import type { Key, Range, Table } from '../platform/table/table.ts';
import { type Delivery, deliveries, deliveryList, deliveryPartitions } from './delivery.ts';

export const logRetentionMs = 30 * 24 * 3_600_000;

/** The first `limit` deliveries that follow `after`, in the order of their events' times. */
export async function readLog(
  table: Table,
  webhookId: string,
  limit: number,
  range: Pick<Range, 'after' | 'descending'>,
): Promise<Delivery[]> {
  async function firstOf(partition: string): Promise<Delivery[]> {
    const found: Delivery[] = [];
    for await (const item of table.query(partition, { ...range, pageSize: limit })) {
      if (found.push(deliveries.parse(item)) === limit) break;
    }
    return found;
  }
  const all = (await Promise.all(deliveryPartitions(webhookId).map(firstOf))).flat();
  all.sort((a, b) => (a.id < b.id ? -1 : 1));
  return (range.descending ? all.reverse() : all).slice(0, limit);
}

const positionAt = (atMs: number, id: string) => `${`${atMs}`.padStart(15, '0')}#${id}`;

export const listPositionPattern = /^\d{15}#/;

const latestMs = 999_999_999_999_999;

/**
 * The `limit` latest entries of the index's list that come before the position `before`. The index lags, so an entry's
 * delivery is left out if it has gone, or has another status by now.
 */
export async function readListed(
  table: Table,
  webhookId: string,
  status: 'pending' | 'failed',
  { limit, before }: { limit: number; before?: string },
): Promise<{ position: string; delivery?: Delivery }[]> {
  const untilMs = before === undefined ? latestMs : Number.parseInt(before, 10);
  const entries: { key: Key; atMs: number; position: string }[] = [];
  for await (const entry of table.due(deliveryList(webhookId, status), untilMs, { newestFirst: limit + 1 })) {
    const atMs = 'dueAtMs' in entry ? Number(entry.dueAtMs) : untilMs;
    // The index keeps the entries of one moment in no known order, so the last moment is read to its end.
    if (entries.length >= limit && atMs !== entries.at(-1)?.atMs) break;
    const position = positionAt(atMs, entry.sk);
    if (before === undefined || position < before)
      entries.push({ key: { pk: entry.pk, sk: entry.sk }, atMs, position });
  }
  const page = entries.sort((a, b) => (a.position < b.position ? 1 : -1)).slice(0, limit);
  const items = await table.get(page.map(({ key }) => key));
  return page.map(({ position }, at) => {
    const delivery = items[at] && deliveries.parse(items[at]);
    return { position, delivery: delivery?.status === status ? delivery : undefined };
  });
}
