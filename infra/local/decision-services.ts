import type { Config } from '../../shared/config/config.ts';
import { type DecisionSettings, decisionsOf } from '../../shared/config/decision.ts';
import { signingKey } from '../../shared/platform/http/signature.ts';
import { causeOf } from '../../shared/platform/log/cause.ts';

function secretFault({ secret }: DecisionSettings, env: NodeJS.ProcessEnv): string | undefined {
  if (!secret) return undefined;
  if (secret.env === undefined) return 'a local host reads the secret from a variable, never from AWS';
  const value = env[secret.env];
  if (!value) return `the variable ${secret.env} is not set`;
  try {
    signingKey(value.trim());
    return undefined;
  } catch (error) {
    return `in the variable ${secret.env}, ${causeOf(error)}`;
  }
}

/** Stops a start at which a product's decision service could never be asked. */
export function checkDecisionServices(config: Config, env: NodeJS.ProcessEnv): void {
  const faults = decisionsOf(config).flatMap(([name, settings]) => {
    const [setting, fault] = [`products.${name}.decision`, secretFault(settings, env)];
    const lacksEndpoint = settings.lambda !== undefined && settings.localEndpoint === undefined;
    return [
      ...(fault ? [`${setting}.secret.env: ${fault}`] : []),
      ...(lacksEndpoint
        ? [`${setting}.localEndpoint: a local host never calls AWS, so say where the lambda runs on this machine`]
        : []),
    ];
  });
  if (faults.length > 0) throw new Error(faults.join('; '));
}
