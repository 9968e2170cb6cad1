import type { Config } from '../../shared/config/config.ts';
import { storedSecrets } from '../../shared/platform/aws/stored-secrets.ts';
import type { Reach } from '../../shared/platform/http/destination.ts';

/** Reads the client's secret. A local host never calls AWS. */
export function oidcSecret({ api }: Config, reach: Reach, env: NodeJS.ProcessEnv): () => Promise<string | undefined> {
  const { env: variable, arn } = api?.oidc?.clientSecret ?? {};
  const read = storedSecrets(Date.now);
  return async () => (reach === 'local' ? variable && env[variable] : arn && read(arn));
}
