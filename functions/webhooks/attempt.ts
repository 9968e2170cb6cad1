import { writeAuditRecord } from '../../shared/platform/audit-records.ts';
import { signedHeaders } from '../../shared/platform/http/signature.ts';
import { readItem } from '../../shared/platform/table/item-kind.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { type Delivery, deliveryRef, givenUp } from '../../shared/webhooks/delivery.ts';
import { afterAttempt, isSuccess, pauseMs, retryAfterMs, withAttempt } from '../../shared/webhooks/retries.ts';
import { liveSecrets, type Subscription, subscriptionRef } from '../../shared/webhooks/subscription.ts';
import type { SenderPorts } from './ports.ts';

const timeoutMs = 10_000;

/** Where a turn sends, and with what it signs. */
export interface Endpoint extends Pick<Subscription, 'id' | 'url' | 'status'> {
  readonly secrets: readonly string[];
}

export async function endpointOf({ unwrapSecret, now }: SenderPorts, subscription: Subscription): Promise<Endpoint> {
  const secrets = liveSecrets(subscription, now()).map(({ wrapped }) => unwrapSecret(subscription.id, wrapped));
  return { ...subscription, secrets: await Promise.all(secrets) };
}

/** `change` is told if the delivery was replayed after it was read, and so is still to be sent. */
const update = ({ table }: SenderPorts, read: Delivery, change: (stored: Delivery, isReplayed: boolean) => Delivery) =>
  transact(table, async (unit) => {
    const ref = deliveryRef(read.webhookId, read.id);
    const stored = await unit.read(ref);
    if (stored?.status !== 'pending') return undefined;
    const changed = change(stored, stored.round.number !== read.round.number);
    unit.put(ref, changed);
    return changed;
  });

async function disable({ table, now, log }: SenderPorts, { id, url }: Endpoint): Promise<void> {
  const wasEnabled = await transact(table, async (unit) => {
    const stored = await unit.read(subscriptionRef(id));
    if (stored?.status !== 'enabled' || stored.url !== url) return false;
    unit.put(subscriptionRef(id), { ...stored, status: 'disabled', disabledBy: 'endpoint', changedAtMs: now() });
    writeAuditRecord(unit, { actor: 'endpoint', action: 'webhooks disable', subject: id, atMs: now() });
    return true;
  });
  if (wasEnabled) log.event('webhook-disabled', { webhookId: id });
}

/**
 * Sends a delivery if it is due, and then records the attempt: if this process dies in between, it is sent again. Gives a
 * time if nothing more is to be sent to the endpoint before then.
 */
export async function attempt(ports: SenderPorts, endpoint: Endpoint, id: string): Promise<number | undefined> {
  const { table, http, now, log } = ports;
  const delivery = await readItem(table, deliveryRef(endpoint.id, id));
  const atMs = now();
  if (delivery?.nextAttemptAtMs === undefined || delivery.nextAttemptAtMs > atMs) return undefined;
  if (endpoint.status !== 'enabled') {
    await update(ports, delivery, (stored, isReplayed) => (isReplayed ? stored : givenUp(stored, 'webhook-disabled')));
    return undefined;
  }

  const { body } = delivery.event;
  const headers = signedHeaders(endpoint.secrets, { id, atMs, body });
  const answer = await http.post({ url: endpoint.url, headers, body, timeoutMs });
  const outcome = answer.kind === 'answered' ? { status: answer.status } : { error: answer.reason };
  const made = { atMs, durationMs: now() - atMs, ...outcome };
  const askedMs = answer.kind === 'answered' ? retryAfterMs(answer.headers['retry-after'], now()) : 0;

  if (made.status === 410) await disable(ports, endpoint);
  const after = await update(ports, delivery, (stored, isReplayed) =>
    isReplayed ? withAttempt(stored, made) : afterAttempt(stored, made, askedMs, ports.random()),
  );
  const named = { webhookId: endpoint.id, deliveryId: id, ...outcome };
  if (isSuccess(made)) log.count('webhook-delivered');
  else log.event(after?.failure === 'retries-exhausted' ? 'webhook-given-up' : 'webhook-attempt-failed', named);
  const waitMs = pauseMs(made, askedMs);
  return waitMs > 0 || made.status === 410 ? now() + waitMs : undefined;
}
