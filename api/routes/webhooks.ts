import * as z from 'zod';
import {
  changeWebhook,
  createWebhook,
  deleteWebhook,
  listEventTypes,
  listWebhooks,
  rotateWebhookSecret,
  type ShownWebhook,
  showWebhook,
} from '../../shared/operations/webhooks/subscriptions.ts';
import { route } from '../route.ts';
import { pageQuery, pageView, timeText, toPageView, toTimeText } from '../schemas.ts';

const webhookView = z
  .object({
    id: z.string(),
    url: z.string(),
    description: z.string().nullable(),
    eventTypes: z.array(z.string()),
    status: z.enum(['enabled', 'disabled']),
    disabledBy: z.enum(['operator', 'endpoint']).nullable().meta({ description: '`endpoint` answered 410.' }),
    oldSecretsExpireAt: timeText.nullable().meta({ description: 'Until then, an earlier secret signs too.' }),
    createdAt: timeText,
  })
  .meta({ id: 'Webhook' });

const withSecretView = z.object({ ...webhookView.shape, secret: z.string() }).meta({ id: 'WebhookWithSecret' });

const toWebhookView = <Shown extends ShownWebhook>(webhook: Shown) => ({
  ...webhook,
  description: webhook.description ?? null,
  status: webhook.status === 'enabled' ? ('enabled' as const) : ('disabled' as const),
  disabledBy: webhook.disabledBy ?? null,
  oldSecretsExpireAt: webhook.oldSecretsExpireAtMs === undefined ? null : toTimeText(webhook.oldSecretsExpireAtMs),
  createdAt: toTimeText(webhook.createdAtMs),
});

export const webhookRoutes = [
  route({
    method: 'get',
    path: '/v1/event-types',
    summary: 'List the types of event that a webhook can subscribe to',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(z.object({ type: z.string(), description: z.string() })),
    run: ({ query }, perform) => perform(listEventTypes, query),
  }),
  route({
    method: 'post',
    path: '/v1/webhooks',
    summary: 'Subscribe a URL to events, and show its secret this once',
    access: 'admin',
    cardData: true,
    body: createWebhook.input,
    status: 201,
    response: withSecretView,
    run: async ({ body }, perform) => toWebhookView(await perform(createWebhook, body)),
  }),
  route({
    method: 'get',
    path: '/v1/webhooks',
    summary: 'List the webhooks',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(webhookView),
    run: async ({ query }, perform) => toPageView(await perform(listWebhooks, query), toWebhookView),
  }),
  route({
    method: 'get',
    path: '/v1/webhooks/{id}',
    summary: 'Show a webhook',
    access: 'viewer',
    response: webhookView,
    run: async ({ params }, perform) => toWebhookView(await perform(showWebhook, params)),
  }),
  route({
    method: 'patch',
    path: '/v1/webhooks/{id}',
    summary: 'Change, disable or enable a webhook',
    access: 'admin',
    body: changeWebhook.input.omit({ id: true }),
    response: webhookView,
    run: async ({ params, body }, perform) => toWebhookView(await perform(changeWebhook, { ...body, ...params })),
  }),
  route({
    method: 'delete',
    path: '/v1/webhooks/{id}',
    summary: 'Delete a webhook and its delivery log',
    access: 'admin',
    response: z.object({ id: z.string(), deleted: z.literal(true) }),
    run: ({ params }, perform) => perform(deleteWebhook, params),
  }),
  route({
    method: 'post',
    path: '/v1/webhooks/{id}/rotate-secret',
    summary: "Make a webhook's new secret, and show it this once",
    access: 'admin',
    cardData: true,
    body: rotateWebhookSecret.input.omit({ id: true }),
    response: withSecretView,
    run: async ({ params, body }, perform) => toWebhookView(await perform(rotateWebhookSecret, { ...body, ...params })),
  }),
];
