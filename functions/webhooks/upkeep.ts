import { readItem } from '../../shared/platform/table/item-kind.ts';
import type { Table } from '../../shared/platform/table/table.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { deliveries, deliveryPartitions, deliveryRef, replayed } from '../../shared/webhooks/delivery.ts';
import { logRetentionMs, readLog } from '../../shared/webhooks/delivery-log.ts';
import { firstIdAt } from '../../shared/webhooks/ids.ts';
import { leaseRef } from '../../shared/webhooks/lease.ts';
import { type Replay, replayPartition, replayRef, replays } from '../../shared/webhooks/replay.ts';
import { subscriptionRef } from '../../shared/webhooks/subscription.ts';
import type { SenderPorts } from './ports.ts';

const itemsPerCommit = 25;

/** An invocation that had read a subscription before it was deleted has ended by then, and writes nothing more for it. */
const lingerMs = 60_000;

/** Makes the next few deliveries of the span pending. True if the replay is done. */
const replayStep = ({ table, now }: SenderPorts, { webhookId, id }: Replay) =>
  transact(table, async (unit) => {
    const replay = await unit.read(replayRef(webhookId, id));
    if (replay?.status !== 'running') return true;
    const next = await readLog(table, webhookId, itemsPerCommit, {
      after: replay.after ?? firstIdAt('msg', replay.fromMs),
    });
    const inSpan = next.filter(({ event }) => event.atMs < replay.toMs);
    const wanted = inSpan.filter(({ status }) => status === 'failed' || !replay.onlyFailed);
    const stored = await Promise.all(wanted.map((each) => unit.read(deliveryRef(webhookId, each.id))));
    const found = stored.flatMap((each) => each ?? []);
    for (const each of found) unit.put(deliveryRef(webhookId, each.id), replayed(each, now()));
    const isDone = inSpan.length < itemsPerCommit;
    unit.put(replayRef(webhookId, id), {
      ...replay,
      status: isDone ? 'done' : 'running',
      after: inSpan.at(-1)?.id,
      replayed: replay.replayed + found.length,
    });
    return isDone;
  });

/** Erases the oldest few items of a partition that sort before `before`. True if that was the last of them. */
async function eraseStep(table: Table, partition: string, before?: string): Promise<boolean> {
  const writes = [];
  for await (const item of table.query(partition, { pageSize: itemsPerCommit })) {
    if (before !== undefined && item.sk >= before) break;
    // An old delivery is pending if it has been replayed.
    if (before !== undefined && item.kind === deliveries.name && item.status === 'pending') continue;
    const key = { pk: item.pk, sk: item.sk };
    if (writes.push({ kind: 'delete', key, expectedVersion: Number(item.version) } as const) === itemsPerCommit) break;
  }
  return writes.length === 0 || ((await table.commit(writes)) && writes.length < itemsPerCommit);
}

const forget = (table: Table, webhookId: string) =>
  transact(table, async (unit) => {
    await Promise.all([unit.read(subscriptionRef(webhookId)), unit.read(leaseRef(webhookId))]);
    unit.delete(subscriptionRef(webhookId));
    unit.delete(leaseRef(webhookId));
  });

/** Works off a subscription's replays, and erases what is too old, or all of a deleted one. False if time ran out. */
export async function keepUp(ports: SenderPorts, webhookId: string, untilMs: number): Promise<boolean> {
  const { table, now, enqueue } = ports;
  async function finish(step: () => Promise<boolean>): Promise<boolean> {
    while (now() < untilMs) if (await step()) return true;
    return false;
  }

  const subscription = await readItem(table, subscriptionRef(webhookId));
  const isDeleted = subscription?.status === 'deleted';
  if (!subscription || (isDeleted && now() < subscription.changedAtMs + lingerMs)) return true;

  for await (const item of isDeleted ? [] : table.query(replayPartition(webhookId))) {
    const replay = replays.parse(item);
    if (replay.status === 'done') continue;
    const isDone = await finish(() => replayStep(ports, replay));
    await enqueue({ type: 'send', webhookId }, 1);
    if (!isDone) return false;
  }

  const before = (prefix: 'msg' | 'rpl') => (isDeleted ? undefined : firstIdAt(prefix, now() - logRetentionMs));
  const erased = await Promise.all([
    ...deliveryPartitions(webhookId).map((partition) => finish(() => eraseStep(table, partition, before('msg')))),
    finish(() => eraseStep(table, replayPartition(webhookId), before('rpl'))),
  ]);
  if (erased.includes(false)) return false;
  if (isDeleted) await forget(table, webhookId);
  return true;
}
