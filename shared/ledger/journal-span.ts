import { dayMs } from '../platform/dates.ts';
import type { Table } from '../platform/table/table.ts';
import { entriesOf, sortKeyOf } from './journal.ts';
import type { JournalEntry } from './rules/journal-entry.ts';
import { type Day, days, daysPartition } from './totals/days.ts';

/** An entry's time is taken before its day is read, and by another clock. */
const earlyMs = 600_000;

/** A time-out reversal is filed under the day of its request, so a day is read for a while after the next has opened. */
async function daysFrom(table: Table, link: string, fromMs: number): Promise<Day[]> {
  const found: Day[] = [];
  for await (const item of table.query(daysPartition(link), { descending: true, pageSize: 100 })) {
    const day = days.parse(item);
    found.push(day);
    if (day.openedAtMs !== undefined && day.openedAtMs < fromMs - dayMs) break;
  }
  return found;
}

async function nextOf(rest: AsyncIterator<JournalEntry>) {
  const next = await rest.next();
  return next.done ? [] : [{ entry: next.value, key: sortKeyOf(next.value), rest }];
}

/**
 * The entries of these links in the order of their time, from after a sort key or an ISO time up to `beforeMs`. A day
 * is not read until its turn comes.
 */
export async function* entriesAcross(
  table: Table,
  links: readonly string[],
  after: string,
  beforeMs: number,
): AsyncIterable<JournalEntry> {
  const fromMs = Date.parse(after.slice(0, 24));
  const startOf = ({ openedAtMs = 0 }: Day) => openedAtMs - earlyMs;
  const unopened = (await Promise.all(links.map((link) => daysFrom(table, link, fromMs))))
    .flat()
    .filter((day) => startOf(day) < beforeMs)
    .sort((a, b) => startOf(a) - startOf(b));
  const heads: Awaited<ReturnType<typeof nextOf>> = [];
  for (;;) {
    const [first] = heads.sort((a, b) => (a.key < b.key ? -1 : 1));
    const [day] = unopened;
    if (day && (!first || startOf(day) <= first.entry.atMs)) {
      unopened.shift();
      heads.push(...(await nextOf(entriesOf(table, day, { after, pageSize: 200 })[Symbol.asyncIterator]())));
      continue;
    }
    if (!first || first.entry.atMs >= beforeMs) return;
    yield first.entry;
    heads.splice(0, 1, ...(await nextOf(first.rest)));
  }
}
