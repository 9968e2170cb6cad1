import type { SQSClient } from '@aws-sdk/client-sqs';
import type { QueuePorts } from '../shared/operations/ports.ts';
import { queueUrl, type Resources } from '../shared/platform/aws/resources.ts';
import { queueDepth } from '../shared/platform/queue/depth.ts';
import { drain } from '../shared/platform/queue/drain.ts';
import type { Sender } from '../shared/platform/queue/sender.ts';
import { labelOf, tickBody } from './envelope.ts';
import { toPublishedEvent } from './published.ts';
import { deadLetterName, queues } from './topology.ts';

/** The delay lets the table's index catch up with the change. */
const promptDelaySeconds = 1;

/** What operations do with queues, for the command line and for functions. */
export function queuePorts({
  sqs,
  sender,
  resources,
}: {
  sqs: SQSClient;
  sender: Sender;
  resources: Resources;
}): QueuePorts {
  const urlOf = (queue: string) => queueUrl(resources, queue);
  return {
    promptForwarder: () => sender.send(urlOf('advice-retry'), tickBody('send-owed'), promptDelaySeconds),
    promptJobs: () => sender.send(urlOf('jobs'), tickBody('jobs'), promptDelaySeconds),
    promptClearing: () => sender.send(urlOf('clearing'), tickBody('clearing')),
    deadLetters: {
      queues: Object.keys(queues),
      drain: (queue, limit, visit) => drain(sqs, urlOf(deadLetterName(queue)), limit, visit),
      count: (queue) => queueDepth(sqs, urlOf(deadLetterName(queue))),
      sendBack: (queue, body) => sender.send(urlOf(queue), body),
      labelOf,
    },
    events: {
      publish: (entry) => sender.send(urlOf('published'), JSON.stringify(toPublishedEvent(entry))),
      publishChange: (event) => sender.send(urlOf('published'), JSON.stringify(event)),
    },
  };
}
