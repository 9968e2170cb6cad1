import { LRUCache } from 'lru-cache';
import { type ApiKey, apiKeyRef, hashOfKey, idInKey, isKeyOf } from '../shared/access/api-keys.ts';
import type { TablePorts } from '../shared/platform/ports.ts';
import { readItem } from '../shared/platform/table/item-kind.ts';
import { problem } from './problem.ts';
import { toResponse } from './reply.ts';

/** An address may fail this often at once, and after that once in `failureCostMs`. */
export const failureBurst = 60;
const failureCostMs = 1_000;

const unauthorized = (detail: string) =>
  toResponse(problem(401, 'unauthorized', detail), { 'www-authenticate': 'Bearer' });

const throttled = () =>
  toResponse(problem(429, 'too-many-failures', 'too many requests from this address had no valid key'), {
    'retry-after': String(failureCostMs / 1_000),
  });

/**
 * Finds the key that a request carries, or gives the response that refuses it. The key's item is read each time, so a
 * revocation holds at once. An address that keeps failing is refused with no read, except for keys that have worked.
 */
export function authenticator({ table, now, log }: TablePorts) {
  const paidUpAtMs = new LRUCache<string, number>({ max: 10_000 });
  const workingKeys = new LRUCache<string, true>({ max: 1_000 });

  return async (header: string | undefined, address: string): Promise<{ caller: ApiKey; key: string } | Response> => {
    const key = /^Bearer +(\S+)$/i.exec(header ?? '')?.[1];
    if (key === undefined) return unauthorized('send an API key, as `Authorization: Bearer KEY`');
    const [id, keyHash] = [idInKey(key), hashOfKey(key)];
    // Text that cannot be a key is counted apart, so that it never keeps a real key out.
    const source = id ? address : `${address} malformed`;
    const debtMs = () => Math.max(0, (paidUpAtMs.get(source) ?? 0) - now());
    if (debtMs() > (failureBurst - 1) * failureCostMs && !workingKeys.has(keyHash)) {
      log.count('api-throttled');
      return throttled();
    }

    const caller = id === undefined ? undefined : await readItem(table, apiKeyRef(id));
    if (caller && isKeyOf(caller, key) && caller.revokedAtMs === undefined) {
      workingKeys.set(keyHash, true);
      return { caller, key };
    }
    workingKeys.delete(keyHash);
    paidUpAtMs.set(source, now() + Math.min(debtMs() + failureCostMs, failureBurst * failureCostMs));
    log.event('api-key-refused', { address, keyId: caller?.id });
    return unauthorized('the API key is unknown or revoked');
  };
}
