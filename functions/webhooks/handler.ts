import { setTimeout } from 'node:timers/promises';
import type { SQSBatchResponse, SQSEvent } from 'aws-lambda';
import { LRUCache } from 'lru-cache';
import { bareRuntime } from '../../events/bare-runtime.ts';
import { hostTable } from '../../events/host-ports.ts';
import { kmsClient } from '../../shared/platform/aws/clients.ts';
import { queueUrl, reachOf } from '../../shared/platform/aws/resources.ts';
import { httpClient } from '../../shared/platform/http/http-client.ts';
import { kmsKey } from '../../shared/platform/kms/kms.ts';
import { unwrapSecret } from '../../shared/webhooks/secrets.ts';
import { handleBatch } from './batch.ts';
import type { SenderPorts } from './ports.ts';

const { resources, log, sender } = bareRuntime('webhooks');
const kms = kmsKey(kmsClient(), resources.kmsKeys.pan);

const secrets = new LRUCache<string, string, string>({
  max: 256,
  ttl: 3_600_000,
  fetchMethod: (wrapped, _stale, { context: webhookId }) => unwrapSecret(kms, webhookId, wrapped),
});

const ports: SenderPorts = {
  table: hostTable(resources),
  now: Date.now,
  log,
  http: httpClient(reachOf(resources)),
  unwrapSecret: (webhookId, wrapped) => secrets.forceFetch(wrapped, { context: webhookId }),
  enqueue: (message, delaySeconds) =>
    sender.send(queueUrl(resources, 'webhooks'), JSON.stringify(message), delaySeconds),
  sleep: setTimeout,
  random: Math.random,
};

export async function handler({ Records }: SQSEvent): Promise<SQSBatchResponse> {
  const failed = await handleBatch(ports, Records).finally(log.flush);
  return { batchItemFailures: failed.map((itemIdentifier) => ({ itemIdentifier })) };
}
