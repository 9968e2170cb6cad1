import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { Annotations, Duration, Stack } from 'aws-cdk-lib';
import { CfnApi, CfnIntegration, CfnRoute, CfnStage } from 'aws-cdk-lib/aws-apigatewayv2';
import { Effect, PolicyStatement, type Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IFunction, Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { cardDataKeys } from '../../api/function-for.ts';
import { type ApiFunctionName, apiFunctions, closedToApi } from '../../api/functions.ts';
import type { FunctionSpec } from '../../events/topology.ts';
import type { Config } from '../../shared/config/config.ts';
import { functionSettingsSchema } from '../../shared/config/deployment.ts';
import { consoleFolder, consoleFolderName, notBuilt } from '../../shared/platform/console-folder.ts';
import { acknowledge } from '../cdk-release.ts';
import { grantAccess } from '../data/access.ts';
import { folderOf, type HostProps } from '../part.ts';
import { deploymentOf, nameOf } from '../settings.ts';
import { createLambda, createRole } from './lambda.ts';
import { grantClientSecret } from './oidc.ts';

export const apiSpecsOf = (config: Config): FunctionSpec[] => (config.api ? Object.values(apiFunctions) : []);

/** API Gateway waits for 30 s. */
const timeout = Duration.seconds(29);

// A path or a query could hold a card number that was put there by mistake, so neither is logged.
const accessLogFormat = JSON.stringify({
  message: 'api-access',
  requestId: '$context.requestId',
  time: '$context.requestTime',
  address: '$context.identity.sourceIp',
  method: '$context.httpMethod',
  route: '$context.routeKey',
  status: '$context.status',
  bytes: '$context.responseLength',
  latencyMs: '$context.responseLatency',
});

function denyKeyWrites(role: Role, { data }: HostProps): void {
  role.addToPolicy(
    new PolicyStatement({
      effect: Effect.DENY,
      actions: ['dynamodb:PutItem', 'dynamodb:UpdateItem', 'dynamodb:DeleteItem'],
      resources: [data.table.tableArn],
      conditions: { 'ForAnyValue:StringEquals': { 'dynamodb:LeadingKeys': closedToApi } },
    }),
  );
}

/** The package has the console built. Only a checkout can lack it. */
function bundleConsole(scope: Construct, { config }: HostProps): void {
  const target = join(folderOf(scope, config, apiFunctions.api), consoleFolderName);
  if (existsSync(consoleFolder)) cpSync(consoleFolder, target, { recursive: true });
  else Annotations.of(scope).addInfo(notBuilt);
}

/** An HTTP API in front of the functions `api` and `card-data`. Both must have been bundled. */
export class Api extends Construct {
  readonly url: string;
  readonly functions = new Map<string, Lambda>();
  readonly #gateway: CfnApi;

  constructor(scope: Construct, id: string, props: HostProps, { throttle }: NonNullable<Config['api']>) {
    super(scope, id);
    this.#gateway = new CfnApi(this, 'Gateway', { name: nameOf(props.config, 'api'), protocolType: 'HTTP' });
    this.url = this.#gateway.attrApiEndpoint;
    new CfnStage(this, 'Stage', {
      apiId: this.#gateway.ref,
      stageName: '$default',
      autoDeploy: true,
      defaultRouteSettings: { throttlingRateLimit: throttle.perSecond, throttlingBurstLimit: throttle.burst },
      accessLogSettings: { destinationArn: props.data.logGroup.logGroupArn, format: accessLogFormat },
    });
    bundleConsole(this, props);
    this.#serve(this.#createFunction('api', props), ['$default']);
    this.#serve(this.#createFunction('card-data', props), cardDataKeys);
  }

  #createFunction(name: ApiFunctionName, props: HostProps): { scope: Construct; target: IFunction } {
    const scope = new Construct(this, name);
    const settings = functionSettingsSchema.parse(deploymentOf(props.config).functions[name] ?? {});
    const role = createRole(scope, props);
    grantAccess(role, props.data, apiFunctions[name]);
    if (name === 'api') denyKeyWrites(role, props);
    else grantClientSecret(role, props.config);
    const lambda = createLambda(scope, props, apiFunctions[name], { memorySize: settings.memoryMb, timeout, role });
    this.functions.set(name, lambda);
    const warm = settings.provisionedConcurrency;
    return { scope, target: warm ? lambda.addAlias('live', { provisionedConcurrentExecutions: warm }) : lambda };
  }

  #serve({ scope, target }: { scope: Construct; target: IFunction }, routeKeys: readonly string[]): void {
    const apiId = this.#gateway.ref;
    target.addPermission('Gateway', {
      principal: new ServicePrincipal('apigateway.amazonaws.com'),
      sourceArn: Stack.of(this).formatArn({ service: 'execute-api', resource: apiId, resourceName: '*' }),
    });
    const integration = new CfnIntegration(scope, 'Integration', {
      apiId,
      integrationType: 'AWS_PROXY',
      integrationUri: target.functionArn,
      payloadFormatVersion: '2.0',
    });
    for (const routeKey of routeKeys) {
      const route = new CfnRoute(scope, routeKey, { apiId, routeKey, target: `integrations/${integration.ref}` });
      acknowledge(route, {
        id: 'AwsSolutions-APIG4',
        reason: 'The function checks the API key on each request, so that a revocation holds at once.',
      });
    }
  }
}
