import { Stack } from 'aws-cdk-lib';
import { PolicyStatement, type Role } from 'aws-cdk-lib/aws-iam';
import { deadLetterName, type Permissions, queues } from '../../events/topology.ts';
import { tableLayout } from '../../shared/platform/table/table.ts';
import { acknowledge } from '../cdk-release.ts';
import type { Data } from './data.ts';

// IAM has no action for a transaction. It checks the action of each item in the transaction.
const writeActions = ['PutItem', 'UpdateItem', 'DeleteItem', 'ConditionCheckItem'];
const keyActions = { unwrap: ['Decrypt'], wrap: ['Decrypt', 'Encrypt', 'GenerateDataKey'] };

const queueNames = Object.keys(queues);

function allow(role: Role, service: string, actions: readonly string[], resources: string[]): void {
  if (resources.length === 0) return;
  role.addToPolicy(new PolicyStatement({ actions: actions.map((action) => `${service}:${action}`), resources }));
}

export function grantReplyQueues(role: Role, data: Data, actions: readonly string[]): void {
  const resource = `${data.resources.replyQueuePrefix}*`;
  allow(role, 'sqs', actions, [Stack.of(role).formatArn({ service: 'sqs', resource })]);
  acknowledge(role, {
    id: `AwsSolutions-IAM5[Resource::arn:<AWS::Partition>:sqs:<AWS::Region>:<AWS::AccountId>:${resource}]`,
    reason: 'Each edge task makes its reply queue when it starts, so only the prefix of the name is known.',
  });
}

function grantRedrive(role: Role, data: Data): void {
  const queueArns = queueNames.map((name) => data.queue(name).queueArn);
  const deadLetterArns = queueNames.map((name) => data.queue(deadLetterName(name)).queueArn);
  allow(role, 'sqs', ['SendMessage'], queueArns);
  allow(
    role,
    'sqs',
    ['ReceiveMessage', 'ChangeMessageVisibility', 'DeleteMessage', 'GetQueueAttributes'],
    deadLetterArns,
  );
}

/** Grants one row of the topology. CDK's own grants would add Scan, batch writes and wildcards that nothing uses. */
export function grantAccess(role: Role, data: Data, permissions: Permissions): void {
  const { outputs, table, keys, unwrapsOnly, scans, redrives } = permissions;
  if (redrives) grantRedrive(role, data);
  const queueArns = outputs.flatMap((output) => (output === 'edge' ? [] : data.queue(output).queueArn));
  allow(role, 'sqs', ['SendMessage'], queueArns);
  if (outputs.includes('edge')) grantReplyQueues(role, data, ['SendMessage']);

  const { tableArn } = data.table;
  if (scans) allow(role, 'dynamodb', ['Scan'], [tableArn]);
  if (table) {
    allow(role, 'dynamodb', ['BatchGetItem', 'Query', ...(table === 'write' ? writeActions : [])], [tableArn]);
    allow(role, 'dynamodb', ['Query'], [`${tableArn}/index/${tableLayout.dueIndex.name}`]);
  }

  for (const name of ['transit', 'pan', 'payment'] as const) {
    const use = keys[name];
    if (use) allow(role, 'kms', keyActions[use], [data.keys[name].keyArn]);
  }
  if (unwrapsOnly) {
    const conditions = { StringEquals: { 'kms:EncryptionContext:purpose': unwrapsOnly } };
    role.addToPolicy(new PolicyStatement({ actions: ['kms:Decrypt'], resources: [data.keys.pan.keyArn], conditions }));
  }
}
