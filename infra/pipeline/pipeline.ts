import { Annotations, Duration } from 'aws-cdk-lib';
import { type Function as Lambda, RecursiveLoop } from 'aws-cdk-lib/aws-lambda';
import { Schedule, ScheduleExpression, ScheduleTargetInput } from 'aws-cdk-lib/aws-scheduler';
import { SqsSendMessage } from 'aws-cdk-lib/aws-scheduler-targets';
import { Construct } from 'constructs';
import { tickBody } from '../../events/envelope.ts';
import { type FunctionSpec, functionsOf, schedules } from '../../events/topology.ts';
import { leniencyWarning } from '../../shared/config/checks.ts';
import type { Config } from '../../shared/config/config.ts';
import { functionSettingsSchema } from '../../shared/config/deployment.ts';
import { cdkFault } from '../cdk-release.ts';
import { grantAccess } from '../data/access.ts';
import { functionTimeout } from '../data/queues.ts';
import { bundleParts, type HostProps } from '../part.ts';
import { deploymentOf, refuse, unknownNames } from '../settings.ts';
import { Api, apiSpecsOf } from './api.ts';
import { ClearingBucket, intakeSpecsOf } from './clearing-bucket.ts';
import { decisionServiceFaults, grantDecisionServices } from './decision-services.ts';
import { createLambda, createRole } from './lambda.ts';
import { feedsItself } from './loops.ts';
import { createNameCheck, nameCheckPart } from './name-check.ts';
import { oidcFaults } from './oidc.ts';
import { addSources, grantStreamFailures } from './sources.ts';

export function pipelineFaults(config: Config): string[] {
  const specs = functionsOf(config.mode);
  const { functions, provisionedPollers } = deploymentOf(config);
  const names = [...specs, ...apiSpecsOf(config), ...intakeSpecsOf(config)].map(({ name }) => name);
  const polled = specs.flatMap(({ inputs }) => inputs).filter((input) => input !== 'stream');
  const tooOld = Object.keys(provisionedPollers).length > 0 && cdkFault('provisionedPollers');
  return [
    ...(tooOld ? [`deployment.provisionedPollers: ${tooOld}`] : []),
    ...decisionServiceFaults(config),
    ...oidcFaults(config),
    ...unknownNames('functions', functions, `function in ${config.mode} mode`, names),
    ...unknownNames('provisionedPollers', provisionedPollers, 'queue that a function reads', polled),
  ];
}

function createFunction(scope: Construct, props: HostProps, spec: FunctionSpec): Lambda {
  const { config, data } = props;
  const { memoryMb, provisionedConcurrency } = functionSettingsSchema.parse(
    deploymentOf(config).functions[spec.name] ?? {},
  );
  const role = createRole(scope, props);
  grantAccess(role, data, spec);
  grantDecisionServices(role, config, spec);
  if (spec.inputs.includes('stream')) grantStreamFailures(role, props);

  const lambda = createLambda(scope, props, spec, {
    memorySize: memoryMb,
    timeout: functionTimeout,
    role,
    // Lambda would stop such a loop at its 16th invocation, and dead-letter unfinished work.
    recursiveLoop: feedsItself(spec, functionsOf(config.mode)) ? RecursiveLoop.ALLOW : RecursiveLoop.TERMINATE,
  });
  const warm =
    provisionedConcurrency && lambda.addAlias('live', { provisionedConcurrentExecutions: provisionedConcurrency });
  addSources(warm || lambda, props, spec);
  return lambda;
}

/** The functions of the topology, what feeds them, and the schedules. It holds no state. */
export class Pipeline extends Construct {
  /** By their names in the topology. */
  readonly functions: ReadonlyMap<string, Lambda>;
  /** Says which links and products have data and are missing from the configuration, or `none`. */
  readonly nameWarnings: string;
  /** Only if the configuration has `api`. */
  readonly api?: Api;
  /** Only if the configuration has `deployment.clearingBucket`. */
  readonly clearingBucket?: ClearingBucket;

  constructor(scope: Construct, id: string, props: HostProps) {
    super(scope, id);
    const { config, data } = props;
    refuse(pipelineFaults(config));
    const leniency = leniencyWarning(config);
    if (leniency) Annotations.of(this).addWarningV2('authline:lenient-checks', leniency);
    const specs = functionsOf(config.mode);
    bundleParts(this, config, [...specs, ...apiSpecsOf(config), ...intakeSpecsOf(config), nameCheckPart]);
    this.functions = new Map(
      specs.map((spec) => [spec.name, createFunction(new Construct(this, spec.name), props, spec)]),
    );
    const nameCheck = createNameCheck(new Construct(this, nameCheckPart.name), props);
    this.nameWarnings = nameCheck.getAttString('Warnings');
    this.api = config.api && new Api(this, 'Api', props, config.api);
    const lambdas = [...this.functions.values(), ...(this.api?.functions.values() ?? [])];
    if (deploymentOf(config).clearingBucket) {
      this.clearingBucket = new ClearingBucket(this, 'ClearingBucket', props);
      lambdas.push(this.clearingBucket.intake);
    }
    for (const lambda of lambdas) lambda.node.defaultChild?.node.addDependency(nameCheck);
    for (const { job, queue, everySeconds } of schedules) {
      new Schedule(this, `${job}-schedule`, {
        schedule: ScheduleExpression.rate(Duration.seconds(everySeconds)),
        // The next tick does whatever a lost one would have done.
        target: new SqsSendMessage(data.queue(queue), {
          input: ScheduleTargetInput.fromText(tickBody(job)),
          retryAttempts: 0,
        }),
      });
    }
  }
}
