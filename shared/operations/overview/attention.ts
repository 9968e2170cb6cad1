import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { fileRef, unfinishedFiles, unfinishedPartition } from '../../clearing/files.ts';
import { progressOf } from '../../clearing/lanes.ts';
import { disputeLists, listed } from '../../disputes/dispute-items.ts';
import { exceptionList } from '../../ledger/exception-items.ts';
import type { Table } from '../../platform/table/table.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { safLists } from '../../switch/store-and-forward/saf-items.ts';
import { deliveryList } from '../../webhooks/delivery.ts';
import { readSubscriptions } from '../../webhooks/subscription.ts';
import { isMigrated } from '../migration/migrate.ts';
import { migrationSteps } from '../migration/steps.ts';
import { hasUnlistedTransactions } from '../migration/transaction-steps.ts';
import { operation } from '../operation.ts';
import type { DeadLetterPorts } from '../ports.ts';

/** Counting stops here, so that a long backlog costs no more than a short one. */
export const mostCounted = 100;

/** A file that stalls is taken up again within a minute or two, so one that stands this long keeps failing. */
const stuckAfterMs = 5 * 60_000;
const mostFiles = 20;

const capped = (counts: readonly number[]) =>
  Math.min(
    mostCounted,
    counts.reduce((a, b) => a + b, 0),
  );

async function countListed(table: Table, lists: readonly string[]): Promise<number> {
  async function countOf(list: string): Promise<number> {
    let count = 0;
    for await (const _ of table.due(list, Number.MAX_SAFE_INTEGER, { newestFirst: mostCounted })) {
      if (++count === mostCounted) break;
    }
    return count;
  }
  return capped(await Promise.all(lists.map(countOf)));
}

async function failedDeliveries(table: Table): Promise<number> {
  const live = (await readSubscriptions(table)).filter(({ status }) => status !== 'deleted');
  const lists = live.map(({ id }) => deliveryList(id, 'failed'));
  return countListed(table, lists);
}

async function overdueDisputes(table: Table, nowMs: number): Promise<number> {
  const range = { descending: true, after: new Date(nowMs).toISOString() };
  return (await listed(table, disputeLists.due, mostCounted, range)).length;
}

async function stuckFiles(table: Table, nowMs: number): Promise<number> {
  const [unit, ids] = [new UnitOfWork(table), new Set<string>()];
  for await (const item of table.query(unfinishedPartition, { pageSize: mostFiles })) {
    if (ids.add(unfinishedFiles.parse(item).fileId).size === mostFiles) break;
  }
  const verdicts = [...ids].map(async (id) => {
    const file = await unit.read(fileRef(id));
    return file && (await progressOf(unit, file)).movedAtMs < nowMs - stuckAfterMs;
  });
  return (await Promise.all(verdicts)).filter(Boolean).length;
}

/** A new deployment has run no step and needs none, so it counts only if there are old transactions or it has begun. */
async function isMigrationPending(ports: HostPorts): Promise<boolean> {
  const done = await Promise.all(migrationSteps.map((step) => isMigrated(ports.table, step)));
  return done.includes(false) && (done.includes(true) || hasUnlistedTransactions(ports));
}

/** Counts what waits for a person. */
export const showAttention = operation(z.strictObject({}), async (ports: DeadLetterPorts, { atMs }) => {
  const { table, config, deadLetters } = ports;
  const parked = Object.keys(config.links).flatMap((link) => safLists(link, 'parked'));
  const [exceptionItems, letters, parkedAdvices, failedWebhooks, disputes, files, migrationPending] = await Promise.all(
    [
      countListed(table, [exceptionList(false)]),
      Promise.all(deadLetters.queues.map((queue) => deadLetters.count(queue))),
      countListed(table, parked),
      failedDeliveries(table),
      overdueDisputes(table, atMs),
      stuckFiles(table, atMs),
      isMigrationPending(ports),
    ],
  );
  return {
    exceptionItems,
    deadLetters: capped(letters),
    parkedAdvices,
    failedWebhooks,
    overdueDisputes: disputes,
    failedClearingFiles: files,
    migrationPending,
  };
});
