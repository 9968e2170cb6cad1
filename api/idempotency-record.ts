import { createHmac, hkdfSync } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import * as z from 'zod';
import { decrypt, encrypt } from '../shared/platform/kms/gcm.ts';
import { conflict } from '../shared/platform/refusal.ts';
import { itemKind } from '../shared/platform/table/item-kind.ts';
import type { UnitOfWork } from '../shared/platform/table/unit-of-work.ts';

const recordSchema = z.object({
  fingerprint: z.string(),
  /** From the operation's commit until the reply: what each `transact` up to that commit returned, sealed. */
  commit: z.object({ id: z.string(), step: z.int(), results: z.string() }).optional(),
  /** Sealed. */
  reply: z.string().optional(),
  atMs: z.int(),
});
type Stored = z.infer<typeof recordSchema>;

const records = itemKind('api-request', recordSchema);

export interface KeyedRequest {
  /** The API key itself, or the token of a session. */
  readonly apiKey: string;
  readonly idempotencyKey: string;
  /** Equal for requests that ask for the same thing. */
  readonly contents: Buffer;
  readonly atMs: number;
}

/**
 * The item that remembers one request. Its address, its fingerprint and its results are all under keys derived from the
 * caller's API key, which the host does not store. So whoever reads the table, even with every KMS key, can neither
 * open a result nor try PINs against a fingerprint.
 */
export function idempotencyRecord({ apiKey, idempotencyKey, contents, atMs }: KeyedRequest) {
  const derive = (use: string) => Buffer.from(hkdfSync('sha256', apiKey, idempotencyKey, use, 32));
  const ref = records.at(`api-request#${derive('address').toString('base64url')}`);
  const fingerprint = createHmac('sha256', derive('fingerprint')).update(contents).digest('base64url');
  const sealingKey = derive('results');

  return {
    async read(unit: UnitOfWork): Promise<Stored | undefined> {
      const stored = await unit.read(ref);
      if (!stored || stored.fingerprint === fingerprint) return stored;
      throw conflict('idempotency-key-reused', 'this Idempotency-Key was used for a request with other contents');
    },
    write: (unit: UnitOfWork, state: Pick<Stored, 'commit' | 'reply'>) =>
      unit.put(ref, { fingerprint, atMs, ...state }),
    // Results hold bigints, which JSON would not give back.
    seal: (value: unknown) => encrypt(sealingKey, deflateRawSync(serialize(value)), fingerprint),
    open: (sealed: string) => deserialize(inflateRawSync(decrypt(sealingKey, sealed, fingerprint))),
  };
}

export type IdempotencyRecord = ReturnType<typeof idempotencyRecord>;
