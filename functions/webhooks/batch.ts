import { type WebhookMessage, webhookMessageSchema } from '../../events/webhook-messages.ts';
import { describeError } from '../../shared/platform/log/log.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { deliveryRef, givenUp, newDelivery, type WebhookEvent } from '../../shared/webhooks/delivery.ts';
import { readSubscriptions, subscriptionRef } from '../../shared/webhooks/subscription.ts';
import type { SenderPorts } from './ports.ts';
import { takeTurn } from './turn.ts';
import { keepUp } from './upkeep.ts';

/** Work is started for this long, so that the last attempt can time out and be recorded within the invocation. */
const startingMs = 2_500;
const upkeepChainMs = 55_000;

/** Gives the id of the delivery if it is pending. One for a disabled subscription is logged, so that it can be replayed. */
const record = ({ table, now }: SenderPorts, webhookId: string, event: WebhookEvent) =>
  transact(table, async (unit) => {
    const made = newDelivery(webhookId, event, now());
    const ref = deliveryRef(webhookId, made.id);
    const [subscription, stored] = await Promise.all([unit.read(subscriptionRef(webhookId)), unit.read(ref)]);
    if (!subscription || subscription.status === 'deleted') return undefined;
    const delivery = stored ?? (subscription.status === 'enabled' ? made : givenUp(made, 'webhook-disabled'));
    if (!stored) unit.put(ref, delivery);
    return delivery.status === 'pending' ? delivery.id : undefined;
  });

async function tick({ table, enqueue }: SenderPorts): Promise<void> {
  const wakes = (await readSubscriptions(table)).flatMap(({ id: webhookId }) => [
    enqueue({ type: 'send', webhookId }),
    enqueue({ type: 'upkeep', webhookId }),
  ]);
  await Promise.all(wakes);
}

interface Queued {
  readonly messageId: string;
  readonly body: string;
}

/**
 * Records the events of a batch, and then takes one turn at each endpoint that it concerns, side by side. Gives the ids
 * of the messages that must come again.
 */
export async function handleBatch(ports: SenderPorts, records: readonly Queued[]): Promise<string[]> {
  const { now, log, enqueue } = ports;
  const untilMs = now() + startingMs;
  const freshOf = new Map<string, string[]>();
  const note = (webhookId: string, ...ids: string[]) =>
    freshOf.set(webhookId, [...(freshOf.get(webhookId) ?? []), ...ids]);
  const upkeeps = new Map<string, number>();

  async function take(message: WebhookMessage): Promise<unknown> {
    if (message.type === 'tick') return tick(ports);
    if (message.type === 'send') return note(message.webhookId);
    if (message.type === 'upkeep') return upkeeps.set(message.webhookId, message.untilMs ?? now() + upkeepChainMs);
    const recorded = message.webhookIds.map(async (webhookId) => {
      const id = await record(ports, webhookId, message.event);
      if (id !== undefined) note(webhookId, id);
    });
    return Promise.all(recorded);
  }

  async function upkeep(webhookId: string, chainEndsAtMs: number): Promise<void> {
    if ((await keepUp(ports, webhookId, untilMs)) || now() >= chainEndsAtMs) return;
    await enqueue({ type: 'upkeep', webhookId, untilMs: chainEndsAtMs });
  }

  const report = (about: Record<string, string>) => (error: unknown) =>
    log.event('record-failed', { ...about, error: describeError(error) });

  const failed = await Promise.all(
    records.map(async ({ messageId, body }) => {
      try {
        await take(webhookMessageSchema.parse(JSON.parse(body)));
        return [];
      } catch (error) {
        report({ messageId })(error);
        return [messageId];
      }
    }),
  );
  await Promise.all([
    ...[...freshOf].map(([webhookId, ids]) => takeTurn(ports, webhookId, ids, untilMs).catch(report({ webhookId }))),
    ...[...upkeeps].map(([webhookId, endsAtMs]) => upkeep(webhookId, endsAtMs).catch(report({ webhookId }))),
  ]);
  return failed.flat();
}
