import * as z from 'zod';
import type { Key, Table } from '../../platform/table/table.ts';
import { dayPartition, journal, postingList } from '../journal.ts';
import { isDecision } from '../rules/journal-entry.ts';
import type { TransactionStatus } from '../rules/transaction.ts';
import { type Day, days, daysPartition } from '../totals/days.ts';
import { lifecyclePartition } from './lifecycle-items.ts';
import { listings } from './listings.ts';

/** A lifecycle that may have begun at this time. Without an id, it only tells how far back a source has got. */
export interface Lead {
  readonly atMs: number;
  readonly id?: string;
}

/** Newest first, and in no order within a millisecond. */
export type Leads = AsyncIterable<Lead>;

export interface Search {
  readonly table: Table;
  /** The latest time that is wanted. */
  readonly untilMs: number;
  /** About how many leads will be taken. */
  readonly count: number;
}

export async function* merged(sources: readonly Leads[]): Leads {
  const advance = async (rest: AsyncIterator<Lead>) => {
    const next = await rest.next();
    return next.done ? [] : [{ lead: next.value, rest }];
  };
  const heads = (await Promise.all(sources.map((each) => advance(each[Symbol.asyncIterator]())))).flat();
  while (heads.length > 0) {
    const first = heads.reduce((newest, head) => (head.lead.atMs > newest.lead.atMs ? head : newest));
    yield first.lead;
    heads.splice(heads.indexOf(first), 1, ...(await advance(first.rest)));
  }
}

/** For a search that is spread over several sources. */
export const shared = (search: Search, sources: number): Search => ({
  ...search,
  count: Math.ceil(search.count / sources) + 2,
});

function leadOf({ sk }: Key): Lead {
  const [time = '', id] = sk.split('#');
  return { atMs: Date.parse(time), id };
}

const backwards = ({ untilMs, count }: Search) => ({
  descending: true,
  after: new Date(untilMs + 1).toISOString(),
  pageSize: count,
});

/** Of an account's or a card's listings. With a status, those that have another cost no further read. */
export async function* listed(search: Search, list: string, status?: TransactionStatus): Leads {
  for await (const item of search.table.query(list, backwards(search))) {
    const lead = leadOf(item);
    yield status === undefined || listings.parse(item).status === status ? lead : { atMs: lead.atMs };
  }
}

export async function* withStatus({ table, untilMs, count }: Search, list: string): Leads {
  for await (const key of table.due(list, untilMs, { newestFirst: count })) yield leadOf(key);
}

const indexedSchema = z.object({ dueAtMs: z.number() });

export async function* withRrn({ table, untilMs, count }: Search, list: string): Leads {
  for await (const key of table.due(list, untilMs, { newestFirst: count })) {
    yield { atMs: indexedSchema.parse(key).dueAtMs, id: key.pk.slice(lifecyclePartition('').length) };
  }
}

/** An operator's credit, a time-out reversal and the like have a word in their id, which a card message's lacks. */
const isOfMessage = (id = ''): boolean => !/[:.]/.test(id);

export async function* posted({ table, untilMs, count }: Search, accountId: string, fromMs = 0): Leads {
  for await (const key of table.due(postingList(accountId), untilMs, { newestFirst: count })) {
    const lead = leadOf(key);
    if (lead.atMs < fromMs) return;
    yield isOfMessage(lead.id) ? lead : { atMs: lead.atMs };
  }
}

async function* decidedIn(search: Search, partition: string): Leads {
  for await (const item of search.table.query(partition, backwards(search))) {
    const entry = journal.parse(item);
    const { atMs, lifecycleId = '', follows } = entry;
    yield isDecision(entry) && !follows?.includes(lifecycleId) ? { atMs, id: entry.lifecycleId } : { atMs };
  }
}

/** A day takes decisions until its shards are closed, which is moments after the next day opens. */
const overlapMs = 120_000;

/** A day and all before it. The earlier ones are not read until the leads reach the time that this one opened. */
async function* decidedUpTo(search: Search, newestFirst: AsyncIterator<Day>): Leads {
  let next = await newestFirst.next();
  while (!next.done && (next.value.openedAtMs ?? 0) > search.untilMs + overlapMs) next = await newestFirst.next();
  if (next.done) return;
  const { link, day, shards, openedAtMs } = next.value;
  async function* earlier(): Leads {
    // The days before one of version 0.1.0 have nothing to list until they are migrated.
    if (openedAtMs === undefined) return;
    const untilMs = Math.min(search.untilMs, openedAtMs + overlapMs);
    yield { atMs: untilMs };
    yield* decidedUpTo({ ...search, untilMs }, newestFirst);
  }
  const ofShard = (_: unknown, shard: number) => decidedIn(shared(search, shards), dayPartition(link, day, shard));
  yield* merged([...Array.from({ length: shards }, ofShard), earlier()]);
}

/** Of a link's journal, which has the first message of a lifecycle in the order of time. */
export function decidedOn(search: Search, link: string): Leads {
  async function* newestFirst() {
    const range = { descending: true, pageSize: 30 };
    for await (const item of search.table.query(daysPartition(link), range)) yield days.parse(item);
  }
  return decidedUpTo(search, newestFirst());
}
