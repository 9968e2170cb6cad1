import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { minuteMs, type SampledMinute, type SampledRequest, sampleJournal } from '../../ledger/journal-sample.ts';
import { approves } from '../../model/result.ts';
import type { Table } from '../../platform/table/table.ts';
import { operation } from '../operation.ts';

export const mostMinutes = 60;

/** An entry's time is taken before its commit, which a function may try for this long. */
const settleMs = 30_000;

/** The minutes that can no longer change, by their start. A process reads each only until then. */
const settled = new WeakMap<Table, Map<number, SampledMinute>>();

async function lastMinutes({ table, config, now }: HostPorts, count: number): Promise<SampledMinute[]> {
  const nowMs = now();
  const currentMs = nowMs - (nowMs % minuteMs);
  const known = settled.get(table) ?? new Map<number, SampledMinute>();
  settled.set(table, known);
  const old: SampledMinute[] = [];
  let fromMs = currentMs - (count - 1) * minuteMs;
  for (let next = known.get(fromMs); next && fromMs < currentMs; next = known.get(fromMs)) {
    old.push(next);
    fromMs += minuteMs;
  }
  const read = await sampleJournal(table, Object.keys(config.links), { fromMs, nowMs });
  for (const minute of read) if (minute.startMs + minuteMs + settleMs <= nowMs) known.set(minute.startMs, minute);
  for (const startMs of known.keys()) if (startMs < currentMs - mostMinutes * minuteMs) known.delete(startMs);
  return [...old, ...read];
}

const weightOf = (requests: readonly SampledRequest[]) => requests.reduce((sum, { weight }) => sum + weight, 0);

function latencyOf(requests: readonly SampledRequest[]) {
  const timed = requests.flatMap((each) => (each.latencyMs === undefined ? [] : { ...each, ms: each.latencyMs }));
  if (timed.length === 0) return null;
  timed.sort((a, b) => a.ms - b.ms);
  function at(share: number): number {
    let left = share * weightOf(timed);
    for (const { ms, weight } of timed) {
      left -= weight;
      if (left <= 0) return ms;
    }
    return timed.at(-1)?.ms ?? 0;
  }
  return { p50: at(0.5), p95: at(0.95), p99: at(0.99) };
}

function figuresOf(minutes: readonly SampledMinute[]) {
  const requests = minutes.flatMap((minute) => minute.requests);
  const counts = [...Map.groupBy(requests, ({ result }) => result)]
    .map(([result, those]) => ({ result, count: Math.round(weightOf(those)) }))
    .sort((a, b) => b.count - a.count || a.result.localeCompare(b.result));
  const declines = counts.filter(({ result }) => !approves(result));
  const [all = 0, declined = 0] = [counts, declines].map((list) => list.reduce((sum, { count }) => sum + count, 0));
  const estimated = minutes.some(({ isEstimate }) => isEstimate);
  return { requests: all, approved: all - declined, declined, declines, latencyMs: latencyOf(requests), estimated };
}

/** The requests of the last minutes, oldest first. The last minute is still running. */
export const showTraffic = operation(
  z.strictObject({ minutes: z.int().min(1).max(mostMinutes).default(mostMinutes) }),
  async (ports, { atMs }, input) => {
    const minutes = await lastMinutes(ports, input.minutes);
    const series = minutes.map((minute) => ({ startMs: minute.startMs, ...figuresOf([minute]) }));
    return { atMs, total: figuresOf(minutes), minutes: series };
  },
);
