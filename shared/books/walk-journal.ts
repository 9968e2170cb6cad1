import * as z from 'zod';
import { accountRegister } from '../ledger/accounts.ts';
import { accountPartition, dayPartition, journal } from '../ledger/journal.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import { days, daysPartition } from '../ledger/totals/days.ts';
import { addDays } from '../platform/dates.ts';
import { fittedKey } from '../platform/table/item-kind.ts';
import type { Item, Table } from '../platform/table/table.ts';

/** Business days, both included. An entry that no link caused has its date in UTC. */
export const periodSchema = z.object({ from: z.iso.date().optional(), to: z.iso.date().optional() });
export type Period = z.infer<typeof periodSchema>;

/** How far a walk has come: through every link's days, and then through every account. `after` is a sort key. */
export const walkPositionSchema = z.union([
  z.object({ link: z.string(), day: z.string(), shard: z.int(), after: z.string().optional() }),
  z.object({ accountId: z.string(), registered: z.string(), after: z.string().optional() }),
]);
type Position = z.infer<typeof walkPositionSchema>;

/** One without an entry only says that the walk has moved on. */
interface Stride {
  readonly position: Position;
  readonly entry?: JournalEntry;
}

export const dayOf = ({ businessDay, atMs }: JournalEntry): string =>
  businessDay ?? new Date(atMs).toISOString().slice(0, 10);

/** Asks for the partition's first page at once, so that many small partitions can be read side by side. */
function begin(table: Table, partition: string, position: Position, lastDay?: string) {
  const items: AsyncIterator<Item> = table
    .query(fittedKey(partition), { after: position.after })
    [Symbol.asyncIterator]();
  const first = items.next();
  // A walk that stops early never comes to await it.
  first.catch(() => {});
  return async function* (): AsyncIterable<Stride> {
    yield { position };
    for (let next = await first; !next.done; next = await items.next()) {
      if (lastDay !== undefined && next.value.sk.slice(0, 10) > lastDay) return;
      yield { position: { ...position, after: next.value.sk }, entry: journal.parse(next.value) };
    }
  };
}

async function* walkLink(
  table: Table,
  link: string,
  { from, to }: Period,
  start?: Extract<Position, { link: string }>,
) {
  const firstDay = start?.day ?? from;
  for await (const item of table.query(daysPartition(link), { after: firstDay && addDays(firstDay, -1) })) {
    const { day, shards } = days.parse(item);
    if (to !== undefined && day > to) return;
    const resumed = day === start?.day ? start : undefined;
    for (let shard = resumed?.shard ?? 0; shard < shards; shard += 1) {
      const after = shard === resumed?.shard ? resumed.after : undefined;
      yield* begin(table, dayPartition(link, day, shard), { link, day, shard, after })();
    }
  }
}

const accountsAtOnce = 50;

async function* walkAccounts(table: Table, { from, to }: Period, start?: Extract<Position, { accountId: string }>) {
  if (start) yield* begin(table, accountPartition(start.accountId), start, to)();
  let found = await accountRegister.newest(table, accountsAtOnce, start?.registered);
  while (found.length > 0) {
    const begun = found.map(({ id: accountId, position: registered }) =>
      begin(table, accountPartition(accountId), { accountId, registered, after: from }, to),
    );
    for (const each of begun) yield* each();
    found = await accountRegister.newest(table, accountsAtOnce, found.at(-1)?.position);
  }
}

/** Every entry of a period, once, by queries alone. It goes on after `start`, which an earlier walk gave. */
export async function* walkJournal(
  table: Table,
  links: readonly string[],
  period: Period,
  start?: Position,
): AsyncIterable<Stride> {
  if (start && 'accountId' in start) return yield* walkAccounts(table, period, start);
  for (const link of links.toSorted().filter((each) => !start || each >= start.link)) {
    yield* walkLink(table, link, period, link === start?.link ? start : undefined);
  }
  yield* walkAccounts(table, period);
}
