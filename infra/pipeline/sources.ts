import { Duration } from 'aws-cdk-lib';
import { Policy, PolicyStatement, type Role } from 'aws-cdk-lib/aws-iam';
import { FilterCriteria, FilterRule, type IFunction, StartingPosition } from 'aws-cdk-lib/aws-lambda';
import { DynamoEventSource, SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import type { FunctionSpec } from '../../events/topology.ts';
import { acknowledge } from '../cdk-release.ts';
import type { HostProps } from '../part.ts';
import { deploymentOf } from '../settings.ts';

function queueSource({ config, data }: HostProps, queue: string, maxConcurrency?: number): SqsEventSource {
  const pollers = deploymentOf(config).provisionedPollers[queue];
  // Ten is the largest batch that needs no batching window, which would delay every reply.
  return new SqsEventSource(data.queue(queue), {
    batchSize: maxConcurrency ? 1 : 10,
    // Lambda takes only one of the two.
    maxConcurrency: pollers ? undefined : maxConcurrency,
    reportBatchItemFailures: true,
    provisionedPollerConfig: pollers && { minimumPollers: pollers.min, maximumPollers: pollers.max },
  });
}

const streamSource = ({ data }: HostProps, kinds: readonly string[] = []): DynamoEventSource =>
  new DynamoEventSource(data.table, {
    // LATEST would miss what is written while the mapping is being made.
    startingPosition: StartingPosition.TRIM_HORIZON,
    filters: [
      FilterCriteria.filter({
        eventName: FilterRule.isEqual('INSERT'),
        dynamodb: { NewImage: { kind: { S: FilterRule.or(...kinds) } } },
      }),
    ],
    reportBatchItemFailures: true,
    bisectBatchOnError: true,
    // A failing record blocks its shard. It is moved to the bucket well before the stream drops it, which is after a
    // day.
    retryAttempts: 30,
    maxRecordAge: Duration.hours(12),
    // CDK's own S3 destination would let the function read and delete what is there.
    onFailure: { bind: () => ({ destination: data.failedRecords.bucketArn }) },
  });

/** Call it before the function is made, which then waits for these permissions: Lambda checks them with the mapping. */
export function grantStreamFailures(role: Role, { data }: HostProps): void {
  const { bucketArn } = data.failedRecords;
  const policy = new Policy(role, 'FailedRecords', {
    roles: [role],
    statements: [
      new PolicyStatement({ actions: ['s3:ListBucket'], resources: [bucketArn] }),
      new PolicyStatement({ actions: ['s3:PutObject'], resources: [`${bucketArn}/*`] }),
    ],
  });
  acknowledge(policy, { id: 'AwsSolutions-IAM5', reason: 'Lambda chooses the names of the objects.' });
  acknowledge(role, {
    id: 'AwsSolutions-IAM5[Resource::*]',
    reason: 'dynamodb:ListStreams takes no resource.',
  });
}

export function addSources(
  target: IFunction,
  props: HostProps,
  { inputs, streamKinds, maxConcurrency }: FunctionSpec,
): void {
  for (const input of inputs) {
    target.addEventSource(
      input === 'stream' ? streamSource(props, streamKinds) : queueSource(props, input, maxConcurrency),
    );
  }
}
