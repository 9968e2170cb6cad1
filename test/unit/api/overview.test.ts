import { describe, expect, it } from 'vitest';
import { dayPartition, writeEntry } from '../../../shared/ledger/journal.ts';
import { dayRef } from '../../../shared/ledger/totals/days.ts';
import { shardOf } from '../../../shared/platform/table/shard.ts';
import { transact } from '../../../shared/platform/table/unit-of-work.ts';
import { apiOf } from '../../support/api.ts';
import { purchase } from '../../support/messages.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

const minuteMs = 60_000;

/** Its API cannot scan, and counts the queries and the items that it takes. */
async function watched() {
  const host = memoryPipeline();
  host.clock.nowMs -= host.clock.nowMs % minuteMs;
  const cost = { queries: 0, items: 0 };
  async function* query(pk, range) {
    cost.queries += 1;
    for await (const item of host.table.query(pk, range)) {
      cost.items += 1;
      yield item;
    }
  }
  const api = await apiOf(host, { table: { ...host.table, query, scan: undefined } });
  async function get(path) {
    Object.assign(cost, { queries: 0, items: 0 });
    return (await api.get(`/v1/overview/${path}`)).body;
  }
  return { host, cost, get };
}

describe('traffic', () => {
  it('is exact while it is light, and counts a repeat once', async () => {
    const { host, get } = await watched();
    const pan = await host.addCard(1_000);
    const after = (ms) => ({ ...host.newAttempt(), receivedAtMs: host.clock.nowMs - ms });
    const first = purchase(pan, 600);
    await host.send(first, after(10));
    await host.send(first);
    await host.send(purchase(pan, 600), after(30));
    host.clock.nowMs += 2 * minuteMs;
    expect((await get('traffic')).minutes).toHaveLength(60);
    await host.send(purchase(pan, 100), after(20));

    const { total, minutes } = await get('traffic?minutes=3');

    expect(total).toEqual({
      requests: 3,
      approved: 2,
      declined: 1,
      declines: [{ result: 'insufficient-funds', count: 1 }],
      latencyMs: { p50: 20, p95: 30, p99: 30 },
      estimated: false,
    });
    expect(minutes).toMatchObject([
      { requests: 2 },
      { requests: 0, latencyMs: null },
      { requests: 1, start: new Date(host.clock.nowMs).toISOString() },
    ]);
  });

  it.each([1, 32, 256])('is estimated at a bounded cost when it is heavy, over %i shards', async (shards) => {
    const { host, cost, get } = await watched();
    const [startMs, day, perMinute] = [host.clock.nowMs, '2026-01-01', 2_400];
    await transact(host.table, async (unit) => unit.put(dayRef('demo', day), { link: 'demo', day, shards }));
    for (let from = 0; from < 2 * perMinute; from += 80) {
      await transact(host.table, async (unit) => {
        for (let index = from; index < from + 80; index += 1) {
          const [id, atMs] = [`request-${index}`, startMs + (index * minuteMs) / perMinute];
          const result = index < perMinute ? 'approved' : 'wrong-pin';
          const entry = { id, atMs, event: 'authorization', result, movements: [], totalsEntries: [] };
          writeEntry(unit, dayPartition('demo', day, shardOf(id, shards)), entry);
        }
      });
    }
    host.clock.nowMs += 3 * minuteMs;

    const { total } = await get('traffic');

    expect(total.estimated).toBe(true);
    for (const count of [total.approved, total.declined]) expect(Math.abs(count / perMinute - 1)).toBeLessThan(0.15);
    expect(cost.items).toBeLessThanOrEqual(400);
    expect(cost.queries).toBeLessThanOrEqual(185);
    expect([(await get('traffic')).total, cost.items]).toEqual([total, 1]);
  });
});
