import { PolicyStatement, type Role } from 'aws-cdk-lib/aws-iam';
import { decidingQueues, type FunctionSpec } from '../../events/topology.ts';
import type { Config } from '../../shared/config/config.ts';
import { decisionsOf } from '../../shared/config/decision.ts';
import { urlFault } from '../../shared/platform/http/destination.ts';

/** What `authline dev` allows of a product's `decision`, and a deployment does not. */
export const decisionServiceFaults = (config: Config): string[] =>
  decisionsOf(config).flatMap(([name, { url, secret }]) => {
    const setting = `products.${name}.decision`;
    const fault = url && urlFault(url, 'public');
    return [
      ...(fault ? [`${setting}.url: on a deployment, ${fault}`] : []),
      ...(secret && !secret.arn ? [`${setting}.secret.arn: a deployment reads the secret from Secrets Manager`] : []),
    ];
  });

/** A function that decides requests may invoke exactly the products' Lambdas, and read exactly their secrets. */
export function grantDecisionServices(role: Role, config: Config, { inputs }: FunctionSpec): void {
  if (!decidingQueues.some((queue) => inputs.includes(queue))) return;
  const services = decisionsOf(config).map(([, settings]) => settings);
  const grants = {
    'lambda:InvokeFunction': services.flatMap(({ lambda }) => lambda ?? []),
    'secretsmanager:GetSecretValue': services.flatMap(({ secret }) => secret?.arn ?? []),
  };
  for (const [action, arns] of Object.entries(grants)) {
    if (arns.length > 0) role.addToPolicy(new PolicyStatement({ actions: [action], resources: [...new Set(arns)] }));
  }
}
