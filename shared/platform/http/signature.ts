import { createHmac, randomBytes } from 'node:crypto';

const prefix = 'whsec_';

export const newSigningSecret = (): string => `${prefix}${randomBytes(32).toString('base64')}`;

/** The HMAC key in a Standard Webhooks secret. The error never quotes the secret. */
export function signingKey(secret: string): Buffer {
  const encoded = secret.slice(prefix.length);
  const key = Buffer.from(encoded, 'base64');
  // Node skips what is not base64, so a mistyped secret would otherwise sign with another key than the receiver's.
  const isBase64 = key.toString('base64').replace(/=+$/, '') === encoded.replace(/=+$/, '');
  if (!secret.startsWith(prefix) || !isBase64 || key.length < 24 || key.length > 64) {
    throw new Error(`a signing secret must be ${prefix} and the base64 of 24 to 64 bytes`);
  }
  return key;
}

interface Message {
  /** The same on every attempt. */
  readonly id: string;
  /** The time of this attempt. */
  readonly atMs: number;
  readonly body: string;
}

/** The headers of Standard Webhooks, with a signature for each secret: there are several while one is being rotated. */
export function signedHeaders(secrets: readonly string[], { id, atMs, body }: Message): Record<string, string> {
  if (secrets.length === 0) throw new Error('there is no secret to sign with');
  // A dot parts the id from the time in what is signed.
  if (!/^[\w-]+$/.test(id)) throw new Error('a message id may hold only letters, digits, hyphens and underscores');
  const timestamp = `${Math.floor(atMs / 1_000)}`;
  const sign = (secret: string) =>
    `v1,${createHmac('sha256', signingKey(secret)).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': secrets.map(sign).join(' ') };
}
