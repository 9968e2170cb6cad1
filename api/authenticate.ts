import { LRUCache } from 'lru-cache';
import { apiKeyRef, hashOfKey, idInKey, isKeyOf } from '../shared/access/api-keys.ts';
import { type Caller, callerOf, isCurrent, type Session, sessionRef } from '../shared/access/sessions.ts';
import type { TablePorts } from '../shared/platform/ports.ts';
import { readItem } from '../shared/platform/table/item-kind.ts';
import { problem } from './problem.ts';
import { toResponse } from './reply.ts';
import { sessionCookie } from './sign-in/cookies.ts';
import { refuseCrossSite, siteOf } from './sign-in/site.ts';

/** An address may fail this often at once, and after that once in `failureCostMs`. */
export const failureBurst = 60;
const failureCostMs = 1_000;

const unauthorized = (detail: string, code = 'unauthorized') =>
  toResponse(problem(401, code, detail), { 'www-authenticate': 'Bearer' });

const noKey = () => unauthorized('send an API key, as `Authorization: Bearer KEY`');
const keyRefused = () => unauthorized('the API key is unknown or revoked');
const sessionEnded = () => unauthorized('the session has ended: sign in again');

export const linkRefused = () =>
  unauthorized('the link has been used or has expired: `authline console` makes another', 'link-used');

const throttled = () =>
  toResponse(problem(429, 'too-many-failures', 'too many requests from this address had no valid key'), {
    'retry-after': String(failureCostMs / 1_000),
  });

export interface Authenticated {
  readonly caller: Caller;
  /** The secret that the request carried: an API key, or a token. */
  readonly key: string;
  readonly session?: Session;
}

/**
 * Finds who makes a request, or gives the response that refuses it. The key's item is read each time, so a revocation
 * holds at once. An address that keeps failing is refused with no read, except for keys and tokens that have worked.
 */
export function authenticator({ table, now, log }: TablePorts) {
  const paidUpAtMs = new LRUCache<string, number>({ max: 10_000 });
  const working = new LRUCache<string, true>({ max: 1_000 });

  /** A `Response` from `find` counts as a failure of `source`. */
  async function counted<Found>(secret: string, source: string, find: () => Promise<Found | Response>) {
    const secretHash = hashOfKey(secret);
    const debtMs = () => Math.max(0, (paidUpAtMs.get(source) ?? 0) - now());
    if (debtMs() > (failureBurst - 1) * failureCostMs && !working.has(secretHash)) {
      log.count('api-throttled');
      return throttled();
    }
    const found = await find();
    if (found instanceof Response) {
      working.delete(secretHash);
      paidUpAtMs.set(source, now() + Math.min(debtMs() + failureCostMs, failureBurst * failureCostMs));
    } else working.set(secretHash, true);
    return found;
  }

  function byKey(key: string, address: string): Promise<Authenticated | Response> {
    const id = idInKey(key);
    // Text that cannot be a key is counted apart, so that it never keeps a real key out.
    return counted(key, id ? address : `${address} malformed`, async () => {
      const caller = id === undefined ? undefined : await readItem(table, apiKeyRef(id));
      if (caller && isKeyOf(caller, key) && caller.revokedAtMs === undefined) return { caller, key };
      log.event('api-key-refused', { address, keyId: caller?.id });
      return keyRefused();
    });
  }

  // Tokens are counted apart too, so that a forgotten tab does not keep its owner from signing in.
  const byToken = (token: string, address: string, site: string | undefined, refuse: () => Response) =>
    counted(token, `${address} ${site ? 'cookie' : 'link'}`, async () => {
      const session = await readItem(table, sessionRef(token));
      const caller = session && session.site === site ? await callerOf(table, session) : undefined;
      return session && caller ? { caller, key: token, session } : refuse();
    });

  const byLink = async (token: string, address: string) =>
    isCurrent(token, 'link', now()) ? byToken(token, address, undefined, linkRefused) : linkRefused();

  async function byCookie(request: Request, address: string) {
    const token = sessionCookie.read(request);
    if (!token) return noKey();
    refuseCrossSite(request);
    if (!isCurrent(token, 'cookie', now())) return sessionEnded();
    return byToken(token, address, siteOf(request).host, sessionEnded);
  }

  /** A request that has an `Authorization` header is judged by that alone. */
  async function byRequest(request: Request, address: string): Promise<Authenticated | Response> {
    const header = request.headers.get('authorization');
    if (header === null) return byCookie(request, address);
    const key = /^Bearer +(\S+)$/i.exec(header)?.[1];
    return key === undefined ? noKey() : byKey(key, address);
  }

  return { counted, byKey, byLink, byCookie, byRequest };
}

export type Authenticator = ReturnType<typeof authenticator>;
