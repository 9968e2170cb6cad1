import {
  ChangeMessageVisibilityBatchCommand,
  DeleteMessageBatchCommand,
  GetQueueAttributesCommand,
  type Message,
  ReceiveMessageCommand,
  type SQSClient,
} from '@aws-sdk/client-sqs';
import { keepPolling, type Polling } from './polling.ts';

const maxBatchSize = 10;
const deleteDelayMs = 100;

// Short, so that the work of a dead process soon comes back. It is renewed for as long as a handler runs.
const visibilitySeconds = 3;
const renewEveryMs = 1_000;

async function queueArn(client: SQSClient, QueueUrl: string): Promise<string> {
  const { Attributes } = await client.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['QueueArn'] }));
  if (!Attributes?.QueueArn) throw new Error(`SQS gave no ARN for ${QueueUrl}`);
  return Attributes.QueueArn;
}

const entriesOf = (messages: readonly Message[]) =>
  messages.map(({ ReceiptHandle }, index) => ({ Id: `${index}`, ReceiptHandle }));

const recordOf = (message: Message, eventSourceARN: string) => ({
  messageId: message.MessageId,
  receiptHandle: message.ReceiptHandle,
  body: message.Body,
  attributes: message.Attributes ?? {},
  messageAttributes: {},
  md5OfBody: message.MD5OfBody,
  eventSource: 'aws:sqs',
  eventSourceARN,
  awsRegion: process.env.AWS_REGION,
});

/** Gathers deletes for a moment, to keep them out of the way of the next hop. A lost one means a repeat. */
function lazyDeleter(client: SQSClient, QueueUrl: string, failed: Polling['failed']) {
  const waiting: Message[] = [];
  let flushing: Promise<unknown> = Promise.resolve();

  function flush(): Promise<unknown> {
    const calls = [flushing];
    while (waiting.length > 0) {
      const Entries = entriesOf(waiting.splice(0, maxBatchSize));
      calls.push(client.send(new DeleteMessageBatchCommand({ QueueUrl, Entries })).catch(failed));
    }
    flushing = Promise.all(calls).then(() => {});
    return flushing;
  }

  function add(message: Message): void {
    if (waiting.push(message) === 1) setTimeout(flush, deleteDelayMs);
  }

  return { add, flush };
}

/** Acts as a Lambda event source mapping with no batch window and with partial batch responses. */
export async function pollQueue(
  client: SQSClient,
  QueueUrl: string,
  polling: Polling,
  maxBatchesInHand = 8,
): Promise<void> {
  const { invoke, signal, failed } = polling;
  const deleter = lazyDeleter(client, QueueUrl, failed);
  const inHand = new Set<Promise<void>>();
  let arn: string | undefined;

  function renew(messages: readonly Message[]): void {
    const Entries = entriesOf(messages).map((entry) => ({ ...entry, VisibilityTimeout: visibilitySeconds }));
    client.send(new ChangeMessageVisibilityBatchCommand({ QueueUrl, Entries })).catch(failed);
  }

  async function deliver(messages: readonly Message[], sourceArn: string): Promise<void> {
    const renewal = setInterval(renew, renewEveryMs, messages);
    try {
      const failures = new Set<string | undefined>(await invoke(messages.map((each) => recordOf(each, sourceArn))));
      const succeeded = messages.filter(({ MessageId }) => !failures.has(MessageId));
      if (succeeded.length + failures.size > messages.length) throw new Error('a failure names no record of the batch');
      for (const message of succeeded) deleter.add(message);
    } catch (error) {
      failed(error);
    } finally {
      clearInterval(renewal);
    }
  }

  await keepPolling(polling, async () => {
    arn ??= await queueArn(client, QueueUrl);
    const receive = new ReceiveMessageCommand({
      QueueUrl,
      MaxNumberOfMessages: maxBatchSize,
      WaitTimeSeconds: 20,
      VisibilityTimeout: visibilitySeconds,
      MessageSystemAttributeNames: ['All'],
    });
    const { Messages = [] } = await client.send(receive, { abortSignal: signal });
    if (Messages.length === 0) return;
    const batch = deliver(Messages, arn).finally(() => inHand.delete(batch));
    inHand.add(batch);
    if (inHand.size >= maxBatchesInHand) await Promise.race(inHand);
  });
  await Promise.all(inHand);
  await deleter.flush();
}
