import * as z from 'zod';
import type { Reach } from '../http/destination.ts';

/** Where one host's AWS resources are. The stacks and the local runner both hand this to what they start. */
export const resourcesSchema = z.object({
  table: z.string(),
  /** Queue URLs by their name in the topology. */
  queues: z.record(z.string(), z.string()),
  /** Each edge task makes a queue whose name starts with this. */
  replyQueuePrefix: z.string(),
  kmsKeys: z.object({ transit: z.string(), pan: z.string(), payment: z.string() }),
  /** Set by the local runner alone. It lets webhooks and decision requests go to this machine and its network. */
  isLocal: z.boolean().optional(),
});
export type Resources = z.infer<typeof resourcesSchema>;

/** A dead-letter queue need not be listed: its name, and so its URL, is its queue's and a suffix. */
export function queueUrl(resources: Resources, name: string): string {
  const [, live = '', suffix] = /^(.+)(-dead)$/.exec(name) ?? [];
  const url = resources.queues[name] ?? resources.queues[live]?.concat(suffix ?? '');
  if (url === undefined) throw new Error(`this host has no queue named ${name}`);
  return url;
}

export const reachOf = ({ isLocal }: Resources): Reach => (isLocal ? 'local' : 'public');
