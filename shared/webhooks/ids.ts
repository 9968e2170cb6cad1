import { hash, randomUUID } from 'node:crypto';

type Prefix = 'wh' | 'msg' | 'rpl';

/** Sorts before every id of this moment, and after those of all earlier ones. */
export const firstIdAt = (prefix: Prefix, atMs: number): string =>
  `${prefix}_${Math.max(atMs, 0).toString(36).padStart(10, '0')}`;

/** An id that sorts by time. The same `seed` gives the same id. */
export const timedId = (prefix: Prefix, atMs: number, seed: string = randomUUID()): string =>
  `${firstIdAt(prefix, atMs)}${hash('sha256', seed, 'base64url').slice(0, 16)}`;

export const idPattern = (prefix: Prefix): RegExp => new RegExp(`^${prefix}_[\\w-]{26}$`);
