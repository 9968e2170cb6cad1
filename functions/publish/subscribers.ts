import type { WebhookMessage } from '../../events/webhook-messages.ts';
import type { AuditRecord } from '../../shared/platform/audit-records.ts';
import type { Table } from '../../shared/platform/table/table.ts';
import { webhookEvent } from '../../shared/webhooks/delivery.ts';
import { isWanted } from '../../shared/webhooks/event-types.ts';
import { readSubscriptions, type Subscription } from '../../shared/webhooks/subscription.ts';

type Enqueue = (message: WebhookMessage, delaySeconds?: number) => Promise<void>;

/** The delay lets the table's index catch up with the change. */
const promptDelaySeconds = 1;

/**
 * Hands the events of one batch to the `webhooks` function. The subscriptions are read once, and after the batch was
 * committed, so one that is older than an event never misses it.
 */
export function subscribers(table: Table, enqueue: Enqueue) {
  let reading: Promise<Subscription[]> | undefined;

  async function offer(type: string, data: { id: string; at: string }): Promise<void> {
    reading ??= readSubscriptions(table);
    const takes = ({ status, createdAtMs, eventTypes }: Subscription) =>
      status !== 'deleted' && createdAtMs <= Date.parse(data.at) && isWanted(eventTypes, type);
    const webhookIds = (await reading).filter(takes).map(({ id }) => id);
    if (webhookIds.length > 0) await enqueue({ type: 'event', webhookIds, event: webhookEvent(type, data) });
  }

  /** Has what an operator asked for done now, and not at the next tick. */
  async function prompt({ action, subject: webhookId }: AuditRecord): Promise<void> {
    if (action === 'webhooks replay') return enqueue({ type: 'upkeep', webhookId });
    if (action === 'webhooks resend' || action === 'webhooks test') {
      return enqueue({ type: 'send', webhookId }, promptDelaySeconds);
    }
  }

  return { offer, prompt };
}
