import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { regionOf, tuned } from './clients.ts';

/** A secret that is changed takes effect within this time. */
const freshMs = 5 * 60_000;

async function fetchSecret(arn: string): Promise<string | undefined> {
  const client = new SecretsManagerClient({ ...tuned(2_000), region: regionOf(arn) });
  try {
    return (await client.send(new GetSecretValueCommand({ SecretId: arn }))).SecretString;
  } finally {
    client.destroy();
  }
}

/** Reads secrets from Secrets Manager. A value that has been read serves until a newer one has come. */
export function storedSecrets(now: () => number, fetch = fetchSecret): (arn: string) => Promise<string | undefined> {
  const known = new Map<string, { value: Promise<string | undefined>; atMs: number }>();
  return (arn) => {
    const last = known.get(arn);
    if (last && now() - last.atMs < freshMs) return last.value;
    const fetched = fetch(arn);
    const entry = { value: last?.value ?? fetched, atMs: now() };
    known.set(arn, entry);
    fetched.then(
      () => Object.assign(entry, { value: fetched }),
      () => last || known.delete(arn),
    );
    return entry.value;
  };
}
