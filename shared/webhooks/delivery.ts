import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';
import { shardOf } from '../platform/table/shard.ts';
import { timedId } from './ids.ts';

/** An event as it is sent. */
export const webhookEventSchema = z.object({ id: z.string(), type: z.string(), atMs: z.int(), body: z.string() });
export type WebhookEvent = z.infer<typeof webhookEventSchema>;

export const webhookEvent = (type: string, data: { readonly id: string; readonly at: string }): WebhookEvent => ({
  id: data.id,
  type,
  atMs: Date.parse(data.at),
  body: JSON.stringify({ type, timestamp: data.at, data }),
});

/** Nothing that the endpoint wrote is kept but its status, so the log cannot be used to read what it answers. */
const attemptSchema = z.object({
  atMs: z.int(),
  durationMs: z.int(),
  status: z.int().optional(),
  error: z.string().optional(),
});
export type Attempt = z.infer<typeof attemptSchema>;

export const deliveryStatusSchema = z.enum(['pending', 'delivered', 'failed']);
export const failureSchema = z.enum(['retries-exhausted', 'webhook-disabled']);

/** One event for one subscription. */
const deliverySchema = z.object({
  /** It is sent as `webhook-id`. */
  id: z.string(),
  webhookId: z.string(),
  event: webhookEventSchema,
  status: deliveryStatusSchema,
  failure: failureSchema.optional(),
  nextAttemptAtMs: z.int().optional(),
  /** Each replay starts a new round, with the whole schedule of retries before it. */
  round: z.object({ number: z.int(), startedAtMs: z.int(), failures: z.int() }),
  /** The latest ones, oldest first. */
  attempts: z.array(attemptSchema),
});
export type Delivery = z.infer<typeof deliverySchema>;

/** In the table's index. Pending deliveries are in the order of their next attempt, and failed ones of their event. */
export const deliveryList = (webhookId: string, status: 'pending' | 'failed'): string =>
  `webhook-${status}#${webhookId}`;

const listedAtMs = ({ nextAttemptAtMs, event }: Delivery): number => nextAttemptAtMs ?? event.atMs;

export const deliveries = itemKind('webhook-delivery', deliverySchema, (delivery) =>
  delivery.status === 'delivered'
    ? {}
    : { dueList: deliveryList(delivery.webhookId, delivery.status), dueAtMs: listedAtMs(delivery) },
);

const deliveryShards = 4;

const partitionOf = (webhookId: string, shard: number) => `webhook-deliveries#${webhookId}#${shard}`;

export const deliveryPartitions = (webhookId: string): string[] =>
  Array.from({ length: deliveryShards }, (_, shard) => partitionOf(webhookId, shard));

export const deliveryRef = (webhookId: string, id: string) =>
  deliveries.at(partitionOf(webhookId, shardOf(id, deliveryShards)), id);

/** Its id follows from the event, so an event that the stream gives twice is recorded once. */
export const newDelivery = (webhookId: string, event: WebhookEvent, nowMs: number): Delivery => ({
  id: timedId('msg', event.atMs, `${webhookId} ${event.type} ${event.id}`),
  webhookId,
  event,
  status: 'pending',
  nextAttemptAtMs: nowMs,
  round: { number: 1, startedAtMs: nowMs, failures: 0 },
  attempts: [],
});

export const replayed = (delivery: Delivery, nowMs: number): Delivery => ({
  ...delivery,
  status: 'pending',
  failure: undefined,
  nextAttemptAtMs: nowMs,
  round: { number: delivery.round.number + 1, startedAtMs: nowMs, failures: 0 },
});

export const givenUp = (delivery: Delivery, failure: Delivery['failure']): Delivery => ({
  ...delivery,
  status: 'failed',
  failure,
  nextAttemptAtMs: undefined,
});
