import { randomUUID } from 'node:crypto';
import { readItem, readItems } from '../../shared/platform/table/item-kind.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { deliveries, deliveryList } from '../../shared/webhooks/delivery.ts';
import { leaseRef } from '../../shared/webhooks/lease.ts';
import { subscriptionRef } from '../../shared/webhooks/subscription.ts';
import { endpointOf } from './attempt.ts';
import type { SenderPorts } from './ports.ts';
import { sendDue } from './send-due.ts';

/** As long as an invocation can last. */
const leaseMs = 15_000;
/** What falls due later than this is left to a later tick. */
const horizonMs = 60_000;
/** A message that waited longer would raise the alarm on the queue's age. */
const longestDelayMs = 30_000;
const indexLagSeconds = 1;

const unleased = { holder: undefined, untilMs: 0, wakeAtMs: 0 };

/** Has the deliveries looked at by this time. The lease notes it, so that such messages cannot multiply. */
async function wakeAt({ table, now, enqueue }: SenderPorts, webhookId: string, atMs: number): Promise<void> {
  const nowMs = now();
  const wakeAtMs = Math.min(atMs, nowMs + longestDelayMs);
  const isNeeded = await transact(table, async (unit) => {
    const lease = (await unit.read(leaseRef(webhookId))) ?? unleased;
    if (lease.wakeAtMs > nowMs && lease.wakeAtMs <= wakeAtMs) return false;
    unit.put(leaseRef(webhookId), { ...lease, wakeAtMs });
    return true;
  });
  if (isNeeded) await enqueue({ type: 'send', webhookId }, Math.max(Math.ceil((wakeAtMs - nowMs) / 1_000), 0));
}

async function nextAttemptAtMs({ table, now }: SenderPorts, webhookId: string): Promise<number | undefined> {
  const keys = table.due(deliveryList(webhookId, 'pending'), now() + horizonMs);
  for await (const delivery of readItems(table, deliveries, keys)) {
    if (delivery.nextAttemptAtMs !== undefined && delivery.nextAttemptAtMs <= now() + horizonMs) {
      return delivery.nextAttemptAtMs;
    }
  }
  return undefined;
}

/** Gives undefined if the lease is now ours, and otherwise the time at which it ends. */
const takeLease = ({ table, now }: SenderPorts, webhookId: string, holder: string) =>
  transact(table, async (unit) => {
    const lease = (await unit.read(leaseRef(webhookId))) ?? unleased;
    if (lease.untilMs > now()) return lease.holder === holder ? undefined : lease.untilMs;
    unit.put(leaseRef(webhookId), { ...lease, holder, untilMs: now() + leaseMs });
    return undefined;
  });

const releaseLease = ({ table }: SenderPorts, webhookId: string, holder: string, untilMs = 0) =>
  transact(table, async (unit) => {
    const lease = await unit.read(leaseRef(webhookId));
    if (lease?.holder === holder) unit.put(leaseRef(webhookId), { wakeAtMs: lease.wakeAtMs, untilMs });
  });

/**
 * Sends what is due to one endpoint unless another invocation is doing so, and sees to it that the rest is sent in time.
 * The table holds all that is pending, so if anything here fails, the next tick makes up for it.
 */
export async function takeTurn(
  ports: SenderPorts,
  webhookId: string,
  fresh: readonly string[],
  untilMs: number,
): Promise<void> {
  const { table, now, enqueue } = ports;
  const subscription = await readItem(table, subscriptionRef(webhookId));
  if (!subscription || subscription.status === 'deleted') return;
  const dueAtMs = fresh.length > 0 ? now() : await nextAttemptAtMs(ports, webhookId);
  if (dueAtMs === undefined) return;
  if (dueAtMs > now()) return wakeAt(ports, webhookId, dueAtMs);

  const [endpoint, holder] = [await endpointOf(ports, subscription), randomUUID()];
  const busyUntilMs = await takeLease(ports, webhookId, holder);
  // The holder will send these too, unless it dies.
  if (busyUntilMs !== undefined) return wakeAt(ports, webhookId, busyUntilMs);
  const pausedUntilMs = await sendDue(ports, endpoint, fresh, untilMs);
  await releaseLease(ports, webhookId, holder, pausedUntilMs);
  // This finds what was left to us while we held the lease, and the first of the retries.
  await enqueue({ type: 'send', webhookId }, now() < untilMs ? indexLagSeconds : 0);
}
