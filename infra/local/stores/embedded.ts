import { mkdirSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { rootKey } from '../data-folder.ts';
import { kmsServer, localKeyIds } from '../kms-server.ts';
import { localUrl, serveOnLoopback } from '../ports.ts';
import { provisionQueues } from '../provision-queues.ts';
import { createDatabase } from '../sqlite/database.ts';
import { startSqsServer } from '../sqs/server.ts';
import type { StoreSetting, Stores } from './stores.ts';

// Without the SDK's calls a message leaves little garbage, so small heaps cost next to no time. V8 would let the old
// generation grow to four times what is live.
const slowGrowth = '--heap-growing-percent=20';
const heapFlags = (semiSpaceMb: number) => [`--max-semi-space-size=${semiSpaceMb}`, slowGrowth];
// The functions keep what a group of commits has read until it is written. In a small space all of that is copied twice.
const nodeFlags = { edge: heapFlags(4), functions: heapFlags(16) };

/** The table is a file that each process opens. This process serves the queues and keys, which saves starting two more. */
export async function startEmbedded({ crew, folder, prefix }: StoreSetting): Promise<Stores> {
  // This process is already running, so its heap can only be kept from growing.
  for (const flag of [slowGrowth, '--semi-space-growth-factor=1']) setFlagsFromString(flag);
  const keys = kmsServer(rootKey(folder));
  mkdirSync(folder.sqlite, { recursive: true, mode: 0o700 });
  createDatabase(folder.table);
  const kms = await crew.serve(() => serveOnLoopback(keys, 0));
  const sqs = await crew.serve(() => startSqsServer(folder.sqs, 0));
  const endpoints = { sqs: localUrl(sqs.port), kms: localUrl(kms.port) };
  const caller = { headers: { host: new URL(endpoints.sqs).host }, hasGone: () => false };

  const action = (name: string) => async (input: object) => {
    const answer = await sqs.service.perform(name, input, caller);
    if ('refusal' in answer) throw new Error(`cannot make the queues: ${answer.refusal.message}`);
    return answer.output;
  };
  const admin = {
    createQueue: action('CreateQueue'),
    setQueueAttributes: action('SetQueueAttributes'),
    getQueueAttributes: action('GetQueueAttributes'),
  };
  const queues = await provisionQueues(admin, prefix);
  return { endpoints, queues, kmsKeys: localKeyIds, nodeFlags, provisionTable: async () => {} };
}
