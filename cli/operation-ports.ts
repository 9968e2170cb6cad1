import { setTimeout } from 'node:timers/promises';
import { queuePorts } from '../events/queue-ports.ts';
import { shareHashKey } from '../shared/cards/hashing-vault.ts';
import { openKeyStore } from '../shared/hsm/key-store/key-store.ts';
import type { OperationPorts } from '../shared/operations/ports.ts';
import { queueUrl, reachOf } from '../shared/platform/aws/resources.ts';
import { withTurns } from '../shared/platform/ports.ts';
import { drain } from '../shared/platform/queue/drain.ts';
import { batchingSender } from '../shared/platform/queue/sender.ts';
import type { Host } from './host.ts';
import { withProgress } from './progress.ts';
import { print } from './report.ts';
import { spillingFacts } from './spilling-facts.ts';

const silent = { event() {}, count() {}, time() {} };

export function operationPorts({ config, table, vault, kmsKey, sqs, resources, dialEdge }: Host): OperationPorts {
  const queued = queuePorts({ sqs, sender: batchingSender(sqs), resources });
  return {
    ...withTurns({ config, table, vault, now: Date.now, log: silent }),
    shareHashKey: () => shareHashKey(table, kmsKey('pan')),
    dialEdge,
    paymentKms: kmsKey('payment'),
    keys: openKeyStore({ table, now: Date.now, kms: kmsKey('payment'), demo: config.demo }),
    webhookKms: kmsKey('pan'),
    reach: reachOf(resources),
    sleep: setTimeout,
    withProgress,
    mayScan: true,
    openFacts: spillingFacts,
    ...queued,
    events: {
      ...queued.events,
      drain: (limit, visit) => drain(sqs, queueUrl(resources, 'published'), limit, visit),
      deliver: (body) => print(`${body}\n`),
    },
  };
}
