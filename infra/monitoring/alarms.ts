import {
  ComparisonOperator,
  type CreateAlarmOptions,
  type IMetric,
  Metric,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { clearingIntake, deadLetterName, functionsOf, queues } from '../../events/topology.ts';
import { decisionsOf } from '../../shared/config/decision.ts';
import { failedRecordsFilter } from '../data/data.ts';
import type { HostProps } from '../part.ts';
import { deploymentOf, nameOf } from '../settings.ts';
import { ofFunction, overServices, period } from './metrics.ts';

export interface AlarmSpec extends Partial<CreateAlarmOptions> {
  readonly name: string;
  readonly metric: IMetric;
  readonly alarmDescription: string;
}

const lasting = { evaluationPeriods: 5, datapointsToAlarm: 3 };

/** A single one of these events raises an alarm. */
const singleEvents = {
  'out-of-balance': "A peer's totals for a business day differ from ours.",
  'void-lost': 'An approval may stand that no peer was told of.',
  'advice-unposted': 'An advice could not be posted.',
  'advice-parked': 'A store-and-forward message is parked, and is no longer being sent.',
  'webhook-given-up': "A webhook's endpoint has not taken an event for three days.",
  'link-down': 'A link has lost its peer.',
};

/** These events usually clear by themselves, so they raise an alarm only if they continue. */
const lastingEvents = {
  'request-timed-out': 'Authorizations keep passing their deadline.',
  'request-shed': 'The edge keeps shedding authorizations.',
  'decision-failed': 'Authorizations keep being answered as system errors.',
  'record-failed': 'A function keeps failing on its messages.',
};

const decisionEvents = { 'decision-fallback': 'A decision service keeps failing to answer, so its fallback decides.' };

function eventAlarms({ config }: HostProps): AlarmSpec[] {
  const specs = (events: Record<string, string>) =>
    Object.entries(events).map(([name, meaning]) => ({
      name,
      metric: overServices(config, name),
      alarmDescription: `${meaning} Search the logs for ${name}.`,
    }));
  const ofApi = config.api ? specs({ 'api-request-failed': 'Requests to the API keep failing.' }) : [];
  return [
    ...ofApi.map((spec) => ({ ...spec, ...lasting })),
    ...specs(singleEvents),
    ...specs({ ...lastingEvents, ...(decisionsOf(config).length > 0 && decisionEvents) }).map((spec) => ({
      ...spec,
      ...lasting,
    })),
    {
      name: 'advice-backlog',
      metric: overServices(config, 'advice-backlog', 'MAX'),
      threshold: deploymentOf(config).alarms.adviceBacklog,
      alarmDescription: 'Store-and-forward messages for a peer are piling up. Check its link.',
      ...lasting,
    },
    {
      name: 'edge-silent',
      metric: overServices(config, 'connections', 'COUNT'),
      comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
      treatMissingData: TreatMissingData.BREACHING,
      alarmDescription: "No edge task is reporting, so every link is down. Read the ECS service's events.",
      evaluationPeriods: 3,
      datapointsToAlarm: 3,
    },
  ];
}

function queueAlarms({ config, data }: HostProps): AlarmSpec[] {
  const ours = new Set<string>(functionsOf(config.mode).flatMap(({ inputs }) => inputs));
  return Object.entries(queues).flatMap(([name, { retentionSeconds }]) => [
    {
      name: `${name}-dead-letters`,
      metric: data.queue(deadLetterName(name)).metricApproximateNumberOfMessagesVisible({ period }),
      alarmDescription: `Messages from ${name} kept failing. Mend the cause and redrive them before they are ${retentionSeconds / 3_600} h old.`,
    },
    {
      name: `${name}-queue-age`,
      metric: data.queue(name).metricApproximateAgeOfOldestMessage({ period }),
      threshold: ours.has(name) ? 60 : retentionSeconds / 2,
      alarmDescription: `The reader of ${name} is failing, throttled or behind.`,
      ...lasting,
    },
  ]);
}

function streamAlarms({ config, data }: HostProps): AlarmSpec[] {
  const readers = functionsOf(config.mode).filter(({ inputs }) => inputs.includes('stream'));
  return [
    ...readers.map(({ name }) => ({
      name: `${name}-stream-age`,
      metric: ofFunction(config, name, 'IteratorAge', 'Maximum'),
      threshold: 300_000,
      alarmDescription: `${name} is five minutes behind the table's stream.`,
    })),
    {
      name: 'stream-dead-letters',
      metric: new Metric({
        namespace: 'AWS/S3',
        metricName: 'PutRequests',
        dimensionsMap: { BucketName: data.failedRecords.bucketName, FilterId: failedRecordsFilter },
        statistic: 'Sum',
        period,
      }),
      alarmDescription: 'A function gave up on records of the stream. They are in the bucket of failed records.',
    },
  ];
}

function clearingBucketAlarms({ config }: HostProps): AlarmSpec[] {
  if (!deploymentOf(config).clearingBucket) return [];
  const dimensionsMap = { QueueName: deadLetterName(nameOf(config, clearingIntake.name)) };
  const waiting = { namespace: 'AWS/SQS', metricName: 'ApproximateNumberOfMessagesVisible', statistic: 'Maximum' };
  return [
    {
      name: 'clearing-file-refused',
      metric: overServices(config, 'clearing-file-refused'),
      alarmDescription: 'A clearing file was refused, and nothing of it was posted. `authline notices` says why.',
    },
    {
      name: `${clearingIntake.name}-dead-letters`,
      metric: new Metric({ ...waiting, dimensionsMap, period }),
      alarmDescription:
        'A clearing file could not be taken. Mend the cause and drop it again before it is 14 days old.',
    },
  ];
}

export const alarmSpecs = (props: HostProps): AlarmSpec[] => [
  ...eventAlarms(props),
  ...queueAlarms(props),
  ...streamAlarms(props),
  ...clearingBucketAlarms(props),
];
