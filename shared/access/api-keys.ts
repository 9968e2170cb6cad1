import { hash, randomBytes, randomInt, timingSafeEqual } from 'node:crypto';
import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';
import { roleSchema } from './roles.ts';

const apiKeySchema = z.object({
  id: z.string(),
  name: z.string(),
  role: roleSchema,
  reveal: z.boolean(),
  /** The key holds 256 random bits, so a fast hash is enough. */
  keyHash: z.string(),
  createdAtMs: z.int(),
  createdBy: z.string(),
  revokedAtMs: z.int().optional(),
});
export type ApiKey = z.infer<typeof apiKeySchema>;

export const apiKeys = itemKind('api-key', apiKeySchema);
export const apiKeyPartition = 'api-keys';
export const apiKeyRef = (id: string) => apiKeys.at(apiKeyPartition, id);

export const hashOfKey = (key: string): string => hash('sha256', key, 'base64url');

const inLetters = (value: number, length: number) =>
  [...value.toString(26).padStart(length, '0')]
    .map((digit) => String.fromCharCode(97 + Number.parseInt(digit, 26)))
    .join('');

/** Ids sort by age, and are letters only, so that none can be taken for a card number. A key contains its id. */
export function newApiKey(nowMs: number): { id: string; key: string } {
  const letters = inLetters(nowMs, 10) + inLetters(randomInt(26 ** 6), 6);
  return { id: `key_${letters}`, key: `alk_${letters}_${randomBytes(32).toString('base64url')}` };
}

/** Undefined if the text does not have the form of a key. */
export function idInKey(key: string): string | undefined {
  const letters = /^alk_([a-z]{16})_[\w-]{43}$/.exec(key)?.[1];
  return letters && `key_${letters}`;
}

export const isKeyOf = (stored: ApiKey, key: string): boolean =>
  timingSafeEqual(Buffer.from(stored.keyHash), Buffer.from(hashOfKey(key)));
