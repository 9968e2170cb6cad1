import * as z from 'zod';
import { configSchema } from '../../shared/config/config.ts';
import { resourcesSchema } from '../../shared/platform/aws/resources.ts';

export const defaultDataDir = '.authline';
export const hostFileName = 'host.json';

export const storeNames = ['sqlite', 'dynamodb'] as const;
export type StoreName = (typeof storeNames)[number];

/** Where each link listens, by its name. */
export const listeningSchema = z.record(z.string(), z.object({ host: z.string(), port: z.int() }));
export type Listening = z.infer<typeof listeningSchema>;

/** Written to the data folder while `authline dev` runs, so that other commands can find it. */
export const hostFileSchema = z.object({
  pid: z.int(),
  /** Process ids by the name of the part. A part that is down is left out. */
  pids: z.record(z.string(), z.int()),
  config: configSchema,
  resources: resourcesSchema,
  /** A host on SQLite has none for DynamoDB. */
  endpoints: z.object({ dynamodb: z.string().optional(), sqs: z.string(), kms: z.string() }),
  /** Empty until the edge has started. */
  listening: listeningSchema,
  api: z.object({ url: z.string() }).optional(),
});
export type HostFile = z.infer<typeof hostFileSchema>;
export type Endpoints = HostFile['endpoints'];

export function isRunning({ pid }: HostFile): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
