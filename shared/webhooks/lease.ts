import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';

/**
 * One invocation at a time sends to an endpoint. However slow that is, and however much waits for it, it therefore ties
 * up one invocation and no more.
 */
const leases = itemKind(
  'webhook-lease',
  z.object({
    holder: z.string().optional(),
    /** Nobody else sends before this. Without a holder, it is the end of a pause that the endpoint asked for. */
    untilMs: z.int(),
    /** When a message that is on the queue will next have the deliveries looked at. */
    wakeAtMs: z.int(),
  }),
);

export const leaseRef = (webhookId: string) => leases.at(`webhook-lease#${webhookId}`);
