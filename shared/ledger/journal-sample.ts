import type { Result } from '../model/result.ts';
import type { Table } from '../platform/table/table.ts';
import { dayPartition, journal } from './journal.ts';
import { type Day, days, daysPartition } from './totals/days.ts';

export const minuteMs = 60_000;

/** A request that was decided. It stands for `weight` requests, which is 1 if its minute was read whole. */
export interface SampledRequest {
  readonly result: Result;
  /** From its arrival at the edge until it was decided. */
  readonly latencyMs?: number;
  readonly weight: number;
}

export interface SampledMinute {
  readonly startMs: number;
  readonly requests: readonly SampledRequest[];
  readonly isEstimate: boolean;
}

/** The minutes from `fromMs`, which is the start of one, until `nowMs`. */
export interface Span {
  readonly fromMs: number;
  readonly nowMs: number;
}

const pageSize = 50;
const mostDays = 4;
const mostShards = 64;

/** The minutes share 1,000 entries, but each gets enough for an estimate. */
const quotaOf = (minutes: number) => Math.max(100, Math.floor(1_000 / minutes));

const minutesOf = ({ fromMs, nowMs }: Span) =>
  Array.from({ length: Math.floor((nowMs - fromMs) / minuteMs) + 1 }, (_, index) => {
    const startMs = fromMs + index * minuteMs;
    const requests: Omit<SampledRequest, 'weight'>[] = [];
    // `readMs` adds up, over the shards, how much of the minute has been read.
    return { startMs, lengthMs: Math.min(minuteMs, nowMs + 1 - startMs), entries: 0, readMs: 0, requests };
  });
type Minute = ReturnType<typeof minutesOf>[number];

/** Reads up to `quota` entries of each of these minutes from one shard. Gives the number of queries that it began. */
async function readShard(table: Table, partition: string, wanted: readonly Minute[], quota: number): Promise<number> {
  const counts = new Map(wanted.map((minute) => [minute, 0]));
  for (const minute of wanted) minute.readMs += minute.lengthMs;

  /** Gives the minute to go on from, once it meets an entry that is not wanted. */
  async function readFrom({ startMs }: Minute): Promise<Minute | undefined> {
    for await (const item of table.query(partition, { after: new Date(startMs).toISOString(), pageSize })) {
      const { atMs, event, result, receivedAtMs } = journal.parse(item);
      const minute = wanted.find((each) => atMs >= each.startMs && atMs < each.startMs + each.lengthMs);
      const count = (minute && counts.get(minute)) ?? quota;
      if (!minute || count >= quota) {
        if (minute) minute.readMs -= minute.startMs + minute.lengthMs - atMs - 1;
        return wanted.find((each) => each.startMs > atMs);
      }
      counts.set(minute, count + 1);
      minute.entries += 1;
      // The edge has a clock of its own.
      const latencyMs = receivedAtMs === undefined ? undefined : Math.max(0, atMs - receivedAtMs);
      if (event === 'authorization' && result) minute.requests.push({ result, latencyMs });
    }
    return undefined;
  }

  let queries = 0;
  for (let next = wanted[0]; next; next = await readFrom(next)) queries += 1;
  return queries;
}

/** A hash spreads a day's entries over its shards, so some of the shards are a fair sample of all. */
async function sampleDay(table: Table, { link, day, shards }: Day, span: Span): Promise<SampledMinute[]> {
  const minutes = minutesOf(span);
  const quota = quotaOf(minutes.length);
  let queries = 0;
  for (let shard = 0; shard < Math.min(shards, mostShards) && queries < mostShards + minutes.length; shard += 1) {
    const wanted = minutes.filter(({ entries }) => entries < quota);
    queries += await readShard(table, dayPartition(link, day, shard), wanted, quota);
  }
  return minutes.map(({ startMs, lengthMs, readMs, requests }) => {
    const weight = (shards * lengthMs) / readMs;
    return { startMs, isEstimate: weight !== 1, requests: requests.map((request) => ({ ...request, weight })) };
  });
}

async function daysOver(table: Table, link: string, { fromMs }: Span): Promise<Day[]> {
  const found: Day[] = [];
  for await (const item of table.query(daysPartition(link), { descending: true, pageSize: mostDays })) {
    const day = days.parse(item);
    // A request that read the open day just before a cutover is filed under the old day.
    if (found.push(day) === mostDays || (day.openedAtMs ?? 0) < fromMs - minuteMs) break;
  }
  return found;
}

/**
 * The requests that these links decided in each minute, from the journal's tail. Light traffic is read whole, and heavy
 * traffic is sampled, so the cost has a bound that no traffic raises.
 */
export async function sampleJournal(table: Table, links: readonly string[], span: Span): Promise<SampledMinute[]> {
  const open = (await Promise.all(links.map((link) => daysOver(table, link, span)))).flat();
  const sampled = await Promise.all(open.map((day) => sampleDay(table, day, span)));
  return minutesOf(span).map(({ startMs }, index) => {
    const parts = sampled.flatMap((minutes) => minutes[index] ?? []);
    const isEstimate = parts.some((part) => part.isEstimate);
    return { startMs, isEstimate, requests: parts.flatMap(({ requests }) => requests) };
  });
}
