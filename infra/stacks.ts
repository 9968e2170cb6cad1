import { CfnOutput, Fn, Stack, type StackProps } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { Config } from '../shared/config/config.ts';
import { deployAfter } from './cdk-release.ts';
import { Data } from './data/data.ts';
import { Edge } from './edge/edge.ts';
import { edgeFaults } from './edge/links.ts';
import { Monitoring } from './monitoring/monitoring.ts';
import { Pipeline, pipelineFaults } from './pipeline/pipeline.ts';
import { nameOf, refuse } from './settings.ts';

/** Adds a whole host to an app, as four stacks. */
export function addStacks(scope: Construct, config: Config, { env }: Pick<StackProps, 'env'> = {}) {
  // Reports all faults together, before the first bundle is built.
  refuse([...pipelineFaults(config), ...edgeFaults(config)]);
  const stack = (part: string, holds: string) =>
    new Stack(scope, nameOf(config, part), { env, description: `authline: ${holds}` });
  const output = (of: Construct, name: string, value: string) => new CfnOutput(Stack.of(of), name, { value });

  const data = new Data(stack('data', 'table, keys, queues and logs'), 'Data', { config });
  data.exportAll();
  output(data, 'AuthlineResources', Stack.of(data).toJsonString(data.resources));

  const pipeline = new Pipeline(stack('pipeline', 'functions and schedules'), 'Pipeline', { config, data });
  output(pipeline, 'NameWarnings', pipeline.nameWarnings);
  if (pipeline.api) output(pipeline, 'ApiUrl', pipeline.api.url);
  if (pipeline.clearingBucket) {
    output(pipeline, 'ClearingBucketName', pipeline.clearingBucket.bucket.bucketName);
    output(pipeline, 'ClearingBucketKey', pipeline.clearingBucket.key.keyArn);
  }

  const edge = new Edge(stack('edge', 'network, balancer and edge tasks'), 'Edge', { config, data });
  // The functions must know a new link before the edge takes its traffic.
  deployAfter(Stack.of(edge), Stack.of(pipeline));
  const { sourceAddresses } = edge.network;
  if (edge.balancer) output(edge, 'BalancerAddress', edge.balancer.loadBalancerDnsName);
  if (sourceAddresses.length > 0) output(edge, 'SourceAddresses', Fn.join(',', [...sourceAddresses]));

  const monitoring = new Monitoring(stack('monitoring', 'dashboard and alarms'), 'Monitoring', { config, data });
  output(monitoring, 'AlarmTopic', monitoring.topic.topicArn);

  return { data, pipeline, edge, monitoring };
}
