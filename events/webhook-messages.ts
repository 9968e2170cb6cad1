import * as z from 'zod';
import { webhookEventSchema } from '../shared/webhooks/delivery.ts';

/** What the `webhooks` queue carries. None of it is card data or a secret, so it is not sealed. */
export const webhookMessageSchema = z.discriminatedUnion('type', [
  /** Has an event recorded for these subscriptions, and sent. Only this one would be missed if it were lost. */
  z.object({ type: z.literal('event'), webhookIds: z.array(z.string()), event: webhookEventSchema }),
  /** Has the deliveries that are due sent. */
  z.object({ type: z.literal('send'), webhookId: z.string() }),
  /** Has replays worked off and old deliveries erased. It repeats until `untilMs`, when the next tick takes over. */
  z.object({ type: z.literal('upkeep'), webhookId: z.string(), untilMs: z.int().optional() }),
  z.object({ type: z.literal('tick') }),
]);
export type WebhookMessage = z.infer<typeof webhookMessageSchema>;
