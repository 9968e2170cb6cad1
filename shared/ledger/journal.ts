import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';
import type { Item, Key, Range, Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { entryLinkRef } from './lifecycle/lifecycle-items.ts';
import { internal } from './rules/account.ts';
import { type JournalEntry, journalEntrySchema, toStoredEntry } from './rules/journal-entry.ts';
import type { Day } from './totals/days.ts';

/** In the table's index, the entries that changed an account's ledger balance. */
export const postingList = (accountId: string): string => `postings#${accountId}`;

const postedAccounts = ({ movements }: JournalEntry): string[] =>
  internal(movements).flatMap(({ accountId, ledgerMinor }) => (ledgerMinor === 0n ? [] : accountId));

const listed = (accountId: string | undefined, atMs: number) =>
  accountId === undefined ? {} : { dueList: postingList(accountId), dueAtMs: atMs };

export const journal = itemKind(
  'journal',
  journalEntrySchema,
  (entry) => listed(postedAccounts(entry)[0], entry.atMs),
  toStoredEntry,
);

/** An item is in one list only, so the other account of a transfer gets a pointer to the entry's partition. */
const pointers = itemKind(
  'posting',
  z.object({ accountId: z.string(), atMs: z.int(), partition: z.string() }),
  ({ accountId, atMs }) => listed(accountId, atMs),
);

/** A link's entries are filed by business day, spread like its totals. */
export const dayPartition = (link: string, day: string, shard: number): string => `journal#${link}#${day}#${shard}`;

/** Entries that no link caused are filed under their account. */
export const accountPartition = (accountId: string): string => `journal#account#${accountId}`;

export const sortKeyOf = ({ atMs, id }: Pick<JournalEntry, 'atMs' | 'id'>): string =>
  `${new Date(atMs).toISOString()}#${id}`;

/** Makes an entry an event of its lifecycle. With the time that the lifecycle began, its RRN finds the lifecycle too. */
export function linkEntry(unit: UnitOfWork, partition: string, entry: JournalEntry, beganAtMs?: number): void {
  if (entry.lifecycleId === undefined) return;
  const sortKey = sortKeyOf(entry);
  unit.put(entryLinkRef(entry.lifecycleId, sortKey), { partition, sortKey, rrn: entry.trace?.rrn, beganAtMs });
}

/** An entry with a `lifecycleId` is linked to that lifecycle, unless the lifecycle can find it without. */
export function writeEntry(
  unit: UnitOfWork,
  partition: string,
  entry: JournalEntry,
  lifecycle: { beganAtMs?: number; isImplied?: boolean } = {},
): void {
  if (!lifecycle.isImplied) linkEntry(unit, partition, entry, lifecycle.beganAtMs);
  const { atMs } = entry;
  const sortKey = sortKeyOf(entry);
  unit.put(journal.at(partition, sortKey), entry);
  for (const accountId of postedAccounts(entry).slice(1)) {
    unit.put(pointers.at(postingList(accountId), sortKey), { accountId, atMs, partition });
  }
}

/** The entries behind keys from a `postingList`, in their order. */
export async function readPostings(table: Table, keys: readonly Key[]): Promise<JournalEntry[]> {
  const found = (await table.get(keys)).flatMap((item) => item ?? []);
  const targets = found.flatMap((item) =>
    item.kind === pointers.name ? { pk: pointers.parse(item).partition, sk: item.sk } : [],
  );
  const pointed = await table.get(targets);
  return found.flatMap((item) => (item.kind === pointers.name ? (pointed.shift() ?? []) : item)).map(journal.parse);
}

/** A day's entries in the order of their time, merged from its shards a page at a time. */
export async function* entriesOf(
  table: Table,
  { link, day, shards }: Day,
  range?: Pick<Range, 'after' | 'pageSize'>,
): AsyncIterable<JournalEntry> {
  const advance = async (rest: AsyncIterator<Item>) => {
    const next = await rest.next();
    return next.done ? [] : [{ item: next.value, rest }];
  };
  const partitions = Array.from({ length: shards }, (_, shard) => table.query(dayPartition(link, day, shard), range));
  const heads = (await Promise.all(partitions.map((each) => advance(each[Symbol.asyncIterator]())))).flat();
  while (heads.length > 0) {
    const first = heads.reduce((earliest, head) => (head.item.sk < earliest.item.sk ? head : earliest));
    yield journal.parse(first.item);
    heads.splice(heads.indexOf(first), 1, ...(await advance(first.rest)));
  }
}
