import * as z from 'zod';
import {
  listDeliveries,
  resendDelivery,
  sendTestEvent,
  showDelivery,
  showReplay,
  startReplay,
} from '../../shared/operations/webhooks/deliveries.ts';
import { type Delivery, deliveryStatusSchema, failureSchema } from '../../shared/webhooks/delivery.ts';
import type { Replay } from '../../shared/webhooks/replay.ts';
import { route } from '../route.ts';
import { pageQuery, pageView, timeText, toPageView, toTimeText } from '../schemas.ts';

const attemptView = z.object({
  at: timeText,
  durationMs: z.int(),
  status: z.int().nullable().meta({ description: "The endpoint's HTTP status." }),
  error: z.string().nullable().meta({ description: 'Why there was no answer.' }),
});

const deliveryView = z
  .object({
    id: z.string().meta({ description: 'The header `webhook-id`.' }),
    webhookId: z.string(),
    eventId: z.string(),
    eventType: z.string(),
    eventAt: timeText,
    status: deliveryStatusSchema,
    failure: failureSchema.nullable(),
    nextAttemptAt: timeText.nullable(),
    attempts: z.array(attemptView).meta({ description: 'The latest 20, oldest first.' }),
    body: z.string().meta({ description: 'The JSON that is signed and sent.' }),
  })
  .meta({ id: 'WebhookDelivery' });

const toDeliveryView = ({ event, failure, nextAttemptAtMs, attempts, ...delivery }: Delivery) => ({
  ...delivery,
  eventId: event.id,
  eventType: event.type,
  eventAt: toTimeText(event.atMs),
  failure: failure ?? null,
  nextAttemptAt: nextAttemptAtMs === undefined ? null : toTimeText(nextAttemptAtMs),
  attempts: attempts.map(({ atMs, durationMs, status = null, error = null }) => ({
    at: toTimeText(atMs),
    durationMs,
    status,
    error,
  })),
  body: event.body,
});

const replayView = z
  .object({
    id: z.string(),
    webhookId: z.string(),
    from: timeText,
    to: timeText,
    onlyFailed: z.boolean(),
    status: z.enum(['running', 'done']).meta({ description: '`done` once all its deliveries have been made pending.' }),
    replayed: z.int(),
    createdAt: timeText,
  })
  .meta({ id: 'WebhookReplay' });

const toReplayView = (replay: Replay) => ({
  ...replay,
  from: toTimeText(replay.fromMs),
  to: toTimeText(replay.toMs),
  createdAt: toTimeText(replay.createdAtMs),
});

const timeInText = z.iso.datetime({ offset: true });

export const webhookDeliveryRoutes = [
  route({
    method: 'get',
    path: '/v1/webhooks/{id}/deliveries',
    summary: "List a webhook's deliveries",
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, status: deliveryStatusSchema.optional() }),
    response: pageView(deliveryView),
    run: async ({ params, query }, perform) =>
      toPageView(await perform(listDeliveries, { ...query, ...params }), toDeliveryView),
  }),
  route({
    method: 'get',
    path: '/v1/webhooks/{id}/deliveries/{deliveryId}',
    summary: 'Show a delivery and its attempts',
    access: 'viewer',
    response: deliveryView,
    run: async ({ params }, perform) => toDeliveryView(await perform(showDelivery, params)),
  }),
  route({
    method: 'post',
    path: '/v1/webhooks/{id}/deliveries/{deliveryId}/resend',
    summary: 'Send a delivery again',
    access: 'admin',
    response: deliveryView,
    run: async ({ params }, perform) => toDeliveryView(await perform(resendDelivery, params)),
  }),
  route({
    method: 'post',
    path: '/v1/webhooks/{id}/test',
    summary: 'Send a test event',
    access: 'admin',
    status: 201,
    response: deliveryView,
    run: async ({ params }, perform) => toDeliveryView(await perform(sendTestEvent, params)),
  }),
  route({
    method: 'post',
    path: '/v1/webhooks/{id}/replays',
    summary: 'Send the deliveries of a span of time again',
    access: 'admin',
    body: z.strictObject({ from: timeInText, to: timeInText.optional(), onlyFailed: z.boolean().default(false) }),
    status: 201,
    response: replayView,
    run: async ({ params, body }, perform) => toReplayView(await perform(startReplay, { ...body, ...params })),
  }),
  route({
    method: 'get',
    path: '/v1/webhooks/{id}/replays/{replayId}',
    summary: 'Show how far a replay is',
    access: 'viewer',
    response: replayView,
    run: async ({ params }, perform) => toReplayView(await perform(showReplay, params)),
  }),
];
