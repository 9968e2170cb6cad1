import { setTimeout } from 'node:timers/promises';
import { labelOf, tickBody } from '../events/envelope.ts';
import { toPublishedEvent } from '../events/published.ts';
import { deadLetterName, queues } from '../events/topology.ts';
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

/** The delay lets the table's index catch up with the change. */
const promptDelaySeconds = 1;

export function operationPorts({ config, table, vault, kmsKey, sqs, resources, dialEdge }: Host): OperationPorts {
  const sender = batchingSender(sqs);
  const urlOf = (queue: string) => queueUrl(resources, queue);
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
    openFacts: spillingFacts,
    promptForwarder: () => sender.send(urlOf('advice-retry'), tickBody('send-owed'), promptDelaySeconds),
    deadLetters: {
      queues: Object.keys(queues),
      drain: (queue, limit, visit) => drain(sqs, urlOf(deadLetterName(queue)), limit, visit),
      sendBack: (queue, body) => sender.send(urlOf(queue), body),
      labelOf,
    },
    events: {
      drain: (limit, visit) => drain(sqs, urlOf('published'), limit, visit),
      publish: (entry) => sender.send(urlOf('published'), JSON.stringify(toPublishedEvent(entry))),
      deliver: (body) => print(`${body}\n`),
    },
  };
}
