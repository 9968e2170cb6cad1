import * as z from 'zod';
import type { PanVault } from '../cards/pan-vault.ts';
import { dayPartition, journal } from '../ledger/journal.ts';
import { keysOfSale, type ListedSale, matchListRef, withSales } from '../ledger/match-lists.ts';
import { type Day, days, daysPartition } from '../ledger/totals/days.ts';
import { approves } from '../model/result.ts';
import { addDays, dayMs } from '../platform/dates.ts';
import type { TablePorts } from '../platform/ports.ts';
import { itemKind, readItem } from '../platform/table/item-kind.ts';
import type { Item, Table } from '../platform/table/table.ts';
import { transact, type UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { StoredFile } from './files.ts';
import type { Lane } from './lanes.ts';
import { laneCount } from './parts.ts';

// A request writes nothing for clearing's sake, and the table's index may lag. So before a file is posted, the sales
// that the link's journal has gained since the last file are put on match lists. The journal is read consistently, and
// is the same in what version 0.1.0 stored.

/** A link's sales up to this time are listed, and no later one is in a day before this one. */
const horizons = itemKind('clearing-horizon', z.object({ day: z.string(), atMs: z.int() }));
const horizonRef = (link: string) => horizons.at(`clearing-horizon#${link}`);

/** How far back a link's first file looks. No hold lasts as long. */
const firstLookDays = 120;

/** Far longer than a commit can take from reading its clock, or than two clocks differ. */
const marginMs = 120_000;

/** Oldest first, with the day before `day`, which may have been open for a long time, or was being closed. */
async function daysFrom(table: Table, link: string, day: string): Promise<Day[]> {
  const found: Day[] = [];
  for await (const item of table.query(daysPartition(link), { descending: true })) {
    found.unshift(days.parse(item));
    if (item.sk < day) break;
  }
  return found;
}

async function unlisted(table: Table, { link, day, receivedAtMs }: StoredFile) {
  const first = { day: addDays(day, -firstLookDays), atMs: receivedAtMs - firstLookDays * dayMs };
  const horizon = (await readItem(table, horizonRef(link))) ?? first;
  return { days: await daysFrom(table, link, horizon.day), sinceKey: new Date(horizon.atMs).toISOString() };
}

export async function moveHorizon(unit: UnitOfWork, { link, day, receivedAtMs }: StoredFile): Promise<void> {
  const [horizon, atMs] = [await unit.read(horizonRef(link)), receivedAtMs - marginMs];
  if (!horizon || horizon.atMs < atMs) unit.put(horizonRef(link), { day, atMs });
}

const listsPerCommit = 50;

function salesIn(vault: PanVault, item: Item): [string, ListedSale][] {
  if (item.event !== 'authorization' && item.event !== 'advice') return [];
  const entry = journal.parse(item);
  const { transactionId: id, atMs, acceptor, result } = entry;
  if (id === undefined || !result || !approves(result)) return [];
  return keysOfSale(vault, entry).map((key) => [key, { id, atMs, acceptor }]);
}

function list(table: Table, sales: ReadonlyMap<string, ListedSale[]>): Promise<unknown> {
  return transact(table, (unit) =>
    Promise.all(
      [...sales].map(async ([key, added]) => {
        const listed = withSales(await unit.read(matchListRef(key)), added);
        if (listed) unit.put(matchListRef(key), listed);
      }),
    ),
  );
}

/** Lists a lane's share of the journal, from where it stopped. Gives where it stops now, or undefined at the end. */
export async function listSales(
  { table, now }: TablePorts,
  vault: PanVault,
  { file, lane, from, untilMs }: { file: StoredFile; lane: number; from: Lane['listed']; untilMs: number },
): Promise<Lane['listed']> {
  const { days: all, sinceKey } = await unlisted(table, file);
  const sales = new Map<string, ListedSale[]>();
  async function flush(): Promise<void> {
    await list(table, sales);
    sales.clear();
  }
  for (const { day, shards } of all.filter((each) => !from || each.day >= from.day)) {
    for (let shard = from?.day === day ? from.shard : lane; shard < shards; shard += laneCount) {
      let sortKey = from?.day === day && from.shard === shard ? from.sortKey : sinceKey;
      for await (const item of table.query(dayPartition(file.link, day, shard), { after: sortKey })) {
        for (const [key, sale] of salesIn(vault, item)) sales.set(key, [...(sales.get(key) ?? []), sale]);
        sortKey = item.sk;
        if (sales.size >= listsPerCommit) await flush();
        if (now() > untilMs) break;
      }
      if (now() <= untilMs) continue;
      await flush();
      return { day, shard, sortKey };
    }
  }
  await flush();
  return undefined;
}
