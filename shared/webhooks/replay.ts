import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';

/** The job of sending a span of the delivery log again. Each step commits with its progress, so it can be resumed. */
const replaySchema = z.object({
  id: z.string(),
  webhookId: z.string(),
  fromMs: z.int(),
  toMs: z.int(),
  onlyFailed: z.boolean(),
  status: z.enum(['running', 'done']),
  /** The id of the last delivery that it has looked at. */
  after: z.string().optional(),
  replayed: z.int(),
  createdAtMs: z.int(),
});
export type Replay = z.infer<typeof replaySchema>;

export const replays = itemKind('webhook-replay', replaySchema);

export const replayPartition = (webhookId: string): string => `webhook-replays#${webhookId}`;

export const replayRef = (webhookId: string, id: string) => replays.at(replayPartition(webhookId), id);
