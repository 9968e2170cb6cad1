import { Duration, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { Policy, PolicyStatement, type Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Key } from 'aws-cdk-lib/aws-kms';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { BlockPublicAccess, Bucket, CfnBucket } from 'aws-cdk-lib/aws-s3';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { clearingIntake, deadLetterName, type FunctionSpec, maxReceiveCount } from '../../events/topology.ts';
import type { Config } from '../../shared/config/config.ts';
import { functionSettingsSchema } from '../../shared/config/deployment.ts';
import { acknowledge } from '../cdk-release.ts';
import { grantAccess } from '../data/access.ts';
import type { HostProps } from '../part.ts';
import { deploymentOf, nameOf } from '../settings.ts';
import { createLambda, createRole } from './lambda.ts';

export const intakeSpecsOf = (config: Config): FunctionSpec[] =>
  deploymentOf(config).clearingBucket ? [clearingIntake] : [];

/** Lambda's longest, since a whole file is read twice in one invocation. */
const timeout = Duration.minutes(15);
const retentionPeriod = Duration.days(14);

/** A bucket into which clearing files are dropped, and the function that takes them from it, which must have been bundled. */
export class ClearingBucket extends Construct {
  readonly bucket: Bucket;
  /** A key of its own, since whoever drops a file needs it, and must not get the PAN key. */
  readonly key: Key;
  readonly intake: Lambda;
  /** It is known before the bucket is, whose notifications need the queue's policy first. */
  readonly #bucketArn: string;

  constructor(scope: Construct, id: string, props: HostProps) {
    super(scope, id);
    const { config } = props;
    const { account, region, partition } = Stack.of(this);
    const bucketName = `${nameOf(config, 'clearing')}-${account}-${region}`;
    this.#bucketArn = `arn:${partition}:s3:::${bucketName}`;
    const removalPolicy = RemovalPolicy.DESTROY;
    this.key = new Key(this, 'Key', {
      description: nameOf(config, 'clearing files'),
      enableKeyRotation: true,
      removalPolicy,
    });
    this.bucket = new Bucket(this, 'Bucket', {
      bucketName,
      encryptionKey: this.key,
      bucketKeyEnabled: true,
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      // A file that could not be taken has raised an alarm long before this.
      lifecycleRules: [{ expiration: retentionPeriod, abortIncompleteMultipartUploadAfter: Duration.days(1) }],
      // CloudFormation refuses to delete a bucket that has a file in it.
      removalPolicy,
    });
    acknowledge(this.bucket, { id: 'AwsSolutions-S1', reason: 'Each file that is taken leaves an audit record.' });

    const role = createRole(this, props);
    grantAccess(role, props.data, clearingIntake);
    this.#grantTaking(role);
    const { memoryMb } = functionSettingsSchema.parse(deploymentOf(config).functions[clearingIntake.name] ?? {});
    this.intake = createLambda(this, props, clearingIntake, { memorySize: memoryMb, timeout, role });
    this.intake.addEventSource(new SqsEventSource(this.#notifiedQueue(config), { batchSize: 1, maxConcurrency: 2 }));
  }

  /** Without ListBucket, S3 would answer for a file that has gone with "access denied". */
  #grantTaking(role: Role): void {
    const allow = (actions: string[], resource: string) =>
      role.addToPolicy(new PolicyStatement({ actions, resources: [resource] }));
    allow(['kms:Decrypt'], this.key.keyArn);
    allow(['s3:ListBucket'], this.#bucketArn);
    const statement = new PolicyStatement({
      actions: ['s3:GetObject', 's3:DeleteObject'],
      resources: [`${this.#bucketArn}/*`],
    });
    const policy = new Policy(this, 'Files', { roles: [role], statements: [statement] });
    acknowledge(policy, { id: 'AwsSolutions-IAM5', reason: 'Whoever drops a file chooses its name.' });
  }

  /** CDK's own way to a notification would add a function with rights to every bucket. */
  #notifiedQueue(config: Config): Queue {
    const common = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true, retentionPeriod };
    const name = nameOf(config, clearingIntake.name);
    const dead = new Queue(this, 'DeadLetters', { ...common, queueName: deadLetterName(name) });
    const queue = new Queue(this, 'Queue', {
      ...common,
      queueName: name,
      visibilityTimeout: timeout.plus(Duration.minutes(1)),
      deadLetterQueue: { queue: dead, maxReceiveCount },
    });
    const { policyDependable } = queue.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('s3.amazonaws.com')],
        actions: ['sqs:SendMessage'],
        resources: [queue.queueArn],
        conditions: {
          ArnEquals: { 'aws:SourceArn': this.#bucketArn },
          StringEquals: { 'aws:SourceAccount': Stack.of(this).account },
        },
      }),
    );
    const resource = this.bucket.node.defaultChild;
    if (!(resource instanceof CfnBucket) || !policyDependable) throw new Error('CDK made no bucket or no policy');
    resource.notificationConfiguration = {
      queueConfigurations: [{ event: 's3:ObjectCreated:*', queue: queue.queueArn }],
    };
    resource.node.addDependency(policyDependable);
    return queue;
  }
}
