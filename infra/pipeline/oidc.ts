import { PolicyStatement, type Role } from 'aws-cdk-lib/aws-iam';
import type { Config } from '../../shared/config/config.ts';
import { urlFault } from '../../shared/platform/http/destination.ts';

/** What `authline dev` allows of `api.oidc`, and a deployment does not. */
export function oidcFaults({ api }: Config): string[] {
  if (!api?.oidc) return [];
  const fault = urlFault(api.oidc.issuer, 'public');
  return [
    ...(fault ? [`api.oidc.issuer: on a deployment, ${fault}`] : []),
    ...(api.oidc.clientSecret.arn ? [] : ['api.oidc.clientSecret.arn: a deployment reads it from Secrets Manager']),
  ];
}

export function grantClientSecret(role: Role, { api }: Config): void {
  const arn = api?.oidc?.clientSecret.arn;
  if (arn) role.addToPolicy(new PolicyStatement({ actions: ['secretsmanager:GetSecretValue'], resources: [arn] }));
}
