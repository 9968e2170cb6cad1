import { GetQueueAttributesCommand, type SQSClient } from '@aws-sdk/client-sqs';

const depths = ['ApproximateNumberOfMessages', 'ApproximateNumberOfMessagesNotVisible'] as const;

/** About how many messages a queue holds, with those that someone is looking at. */
export async function queueDepth(sqs: SQSClient, QueueUrl: string): Promise<number> {
  const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: [...depths] }));
  return depths.reduce((sum, name) => sum + Number(Attributes?.[name] ?? 0), 0);
}
