import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';

/** It bounds what `publish` reads for each batch, and the connections that one invocation may have open. */
export const mostSubscriptions = 16;

const subscriptionSchema = z.object({
  id: z.string(),
  url: z.string(),
  description: z.string().optional(),
  eventTypes: z.array(z.string()),
  /** A deleted one is kept, without its URL and secrets, until its deliveries have been erased. */
  status: z.enum(['enabled', 'disabled', 'deleted']),
  /** `endpoint` answered 410. */
  disabledBy: z.enum(['operator', 'endpoint']).optional(),
  /** Wrapped by KMS, newest first. All but the newest expire. */
  secrets: z.array(z.object({ wrapped: z.string(), expiresAtMs: z.int().optional() })),
  createdAtMs: z.int(),
  changedAtMs: z.int(),
});
export type Subscription = z.infer<typeof subscriptionSchema>;

const subscriptions = itemKind('webhook', subscriptionSchema);
const partition = 'webhooks';

export const subscriptionRef = (id: string) => subscriptions.at(partition, id);

/** Holds racing creations to the limit. */
export const subscriptionCountRef = itemKind('webhook-count', z.object({ count: z.int() })).at('webhook-count');

/** Newest first, deleted ones too. */
export async function readSubscriptions(table: Table): Promise<Subscription[]> {
  const found: Subscription[] = [];
  for await (const item of table.query(partition, { descending: true })) found.push(subscriptions.parse(item));
  return found;
}

export const liveSecrets = ({ secrets }: Pick<Subscription, 'secrets'>, nowMs: number) =>
  secrets.filter(({ expiresAtMs }) => expiresAtMs === undefined || expiresAtMs > nowMs);
