import type { ValueOf } from '../shared/operations/operation.ts';
import type { showDelivery, showReplay } from '../shared/operations/webhooks/deliveries.ts';
import type { ShownWebhook } from '../shared/operations/webhooks/subscriptions.ts';
import { aligned, labelled } from './report.ts';

type Delivery = ValueOf<typeof showDelivery>;
type Attempt = Delivery['attempts'][number];

const timeOf = (atMs: number) => new Date(atMs).toISOString();

export const webhookRow = ({ id, status, disabledBy, url, eventTypes, description = '' }: ShownWebhook) => [
  id,
  disabledBy ? `${status} by ${disabledBy}` : status,
  url,
  eventTypes.join(','),
  description,
];

export const describeSecret = ({ id, secret }: { id: string; secret: string }): string =>
  `${labelled({ id, secret })}\nKeep the secret now: it cannot be shown again.`;

const outcomeOf = ({ status, error = '' }: Attempt) => (status === undefined ? error : `HTTP ${status}`);

export const deliveryRow = ({ id, event, status, failure, attempts, nextAttemptAtMs }: Delivery) => [
  id,
  timeOf(event.atMs),
  event.type,
  failure ? `${status} (${failure})` : status,
  attempts.slice(-1).map(outcomeOf).join(),
  nextAttemptAtMs === undefined ? '' : `next at ${timeOf(nextAttemptAtMs)}`,
];

export function describeDelivery(delivery: Delivery): string {
  const attempts = delivery.attempts.map((each) => [` ${timeOf(each.atMs)}`, `${each.durationMs} ms`, outcomeOf(each)]);
  return [[deliveryRow(delivery)], attempts, [[delivery.event.body]]].map(aligned).filter(Boolean).join('\n');
}

export const describeReplay = ({ id, status, replayed }: ValueOf<typeof showReplay>): string =>
  labelled({ id, status, replayed });
