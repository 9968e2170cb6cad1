import * as z from 'zod';
import { exceptionItems, exceptionList, exceptionRef } from '../../ledger/exception-items.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, notFound } from '../../platform/refusal.ts';
import type { ItemKind } from '../../platform/table/item-kind.ts';
import type { Key, Table } from '../../platform/table/table.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { type PageRequest, pageInput, paging } from '../paging.ts';

const timeDigits = 15;
const positionPattern = new RegExp(`^\\d{${timeDigits}}#`);
const mostKeysPerRead = 1_000;
const indexEntrySchema = z.object({ dueAtMs: z.int() });

/** The index keeps no order among items of the same moment, so all those of the page's last moment are read and sorted. */
async function newestKeys(table: Table, list: string, limit: number, after: string | undefined) {
  const untilMs = after === undefined ? Number.MAX_SAFE_INTEGER : Number(after.slice(0, timeDigits));
  const found: { key: Key; atMs: number; position: string }[] = [];
  for await (const entry of table.due(list, untilMs, { newestFirst: Math.min(limit + 2, mostKeysPerRead) })) {
    const atMs = indexEntrySchema.parse(entry).dueAtMs;
    if (found.length > limit && atMs !== found.at(-1)?.atMs) break;
    const position = `${`${atMs}`.padStart(timeDigits, '0')}#${entry.pk}`;
    if (after === undefined || position < after) found.push({ key: { pk: entry.pk, sk: entry.sk }, atMs, position });
  }
  return found.sort((a, b) => (a.position < b.position ? 1 : -1));
}

/** A page of a list in the table's index, newest first. */
export async function newestPage<T>(table: Table, list: string, request: PageRequest, kind: ItemKind<T>) {
  const { after, pageOf } = paging(list, request, positionPattern);
  const page = pageOf(await newestKeys(table, list, request.limit, after), ({ position }) => position);
  const items = await table.get(page.data.map(({ key }) => key));
  return { ...page, data: items.flatMap((item) => (item ? [kind.parse(item)] : [])) };
}

/** Lists the open exception items, or the settled ones, newest first. */
export const listExceptionItems = operation(
  z.strictObject({ ...pageInput, settled: z.boolean().default(false) }),
  ({ table }, _by, { settled, ...request }) => newestPage(table, exceptionList(settled), request, exceptionItems),
);

/** Dismissing one that is settled already changes nothing. */
export const dismissExceptionItem = operation(z.strictObject({ id: z.string() }), ({ table }, by, { id }) =>
  transact(table, async (unit) => {
    const item = await unit.read(exceptionRef(id));
    if (!item) throw notFound('exception-item-not-found', 'there is no exception item with that id');
    if (item.topic === 'suspense' && item.settledAtMs === undefined) {
      throw conflict('in-suspense', 'that item stands for money in suspense, which has to be posted or written off');
    }
    if (item.settledAtMs === undefined) {
      unit.put(exceptionRef(id), { ...item, settledAtMs: by.atMs });
      writeAuditRecord(unit, { ...by, action: 'notices dismiss', subject: id });
    }
    return { id, settled: true };
  }),
);
