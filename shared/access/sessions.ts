import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { itemKind, readItem } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';
import { type ApiKey, apiKeyRef, hashOfKey } from './api-keys.ts';
import { roleSchema } from './roles.ts';

/** Whoever makes a request: an API key, or a person who signed in without one. */
export type Caller = Omit<ApiKey, 'keyHash'>;

const personSchema = z.object({ id: z.string(), name: z.string(), role: roleSchema, reveal: z.boolean() });
export type Person = z.infer<typeof personSchema>;

/** A key's grants are not copied, so that its sessions end with it. */
const holderSchema = z.union([
  z.object({ via: z.literal('key'), keyId: z.string() }),
  z.object({ via: z.enum(['link', 'oidc']), person: personSchema }),
]);
export type Holder = z.infer<typeof holderSchema>;

const sessionSchema = z.object({
  holder: holderSchema,
  /** The host name and port that its cookie was given for. A link that has not been used has none. */
  site: z.string().optional(),
  createdAtMs: z.int(),
  expiresAtMs: z.int(),
});
export type Session = z.infer<typeof sessionSchema>;

/** Sessions and unused links share a partition, in the order in which they expire. */
export const sessions = itemKind('session', sessionSchema);
export const sessionPartition = 'sessions';

const prefixes = { cookie: 'als', link: 'all' } as const;
export type TokenUse = keyof typeof prefixes;

export const expiryText = (atMs: number): string => atMs.toString(36).padStart(9, '0');

/** A token holds its expiry, so that an old one is refused with no read, and 256 random bits. */
export const newToken = (use: TokenUse, expiresAtMs: number): string =>
  `${prefixes[use]}_${expiryText(expiresAtMs)}_${randomBytes(32).toString('base64url')}`;

/** Only the token's hash is stored. */
export const sessionRef = (token: string) =>
  sessions.at(sessionPartition, `${token.split('_')[1]}#${hashOfKey(token)}`);

/** False for a token of another form or use, and for one that has expired. */
export function isCurrent(token: string, use: TokenUse, nowMs: number): boolean {
  const [, prefix, expiry = ''] = /^([a-z]{3})_([\da-z]{9})_[\w-]{43}$/.exec(token) ?? [];
  return prefix === prefixes[use] && expiry > expiryText(nowMs);
}

/** Undefined once the session's key has been revoked. */
export async function callerOf(table: Table, { holder, createdAtMs }: Session): Promise<Caller | undefined> {
  if (holder.via !== 'key') return { ...holder.person, createdAtMs, createdBy: holder.via };
  const key = await readItem(table, apiKeyRef(holder.keyId));
  return key?.revokedAtMs === undefined ? key : undefined;
}

/** How audit records name a caller. */
export const actorName = ({ name, id }: Pick<Caller, 'id' | 'name'>): string => `${name} (${id})`;
