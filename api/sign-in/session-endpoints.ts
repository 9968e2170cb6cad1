import { type Caller, isCurrent, type Session } from '../../shared/access/sessions.ts';
import { removeSession, type SignIn, startSession } from '../../shared/access/start-session.ts';
import { validated } from '../../shared/operations/operation.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { linkRefused } from '../authenticate.ts';
import { problem } from '../problem.ts';
import { jsonIn, readBytes } from '../read-request.ts';
import { toResponse } from '../reply.ts';
import { toTimeText } from '../schemas.ts';
import { sessionCookie } from './cookies.ts';
import type { Endpoint, Visit } from './endpoint.ts';
import { type SessionView, sessionView, signInBody } from './session-view.ts';
import { refuseCrossSite, siteOf } from './site.ts';

const mostBytes = 1_024;
const usualLifeMs = 12 * 3_600_000;

export const oidcPath = '/v1/session/oidc';

function reply({ ports }: Visit, found?: { caller: Caller; session: Session }, headers?: Record<string, string>) {
  const oidc = ports.config.api?.oidc;
  const view: SessionView = {
    caller: found
      ? { ...found.caller, via: found.session.holder.via, expiresAt: toTimeText(found.session.expiresAtMs) }
      : null,
    demo: ports.config.demo,
    methods: oidc ? ['key', 'link', 'oidc'] : ['key', 'link'],
    oidc: oidc ? { name: oidc.name, url: oidcPath } : null,
  };
  const text = JSON.stringify(sessionView.parse(view));
  return toResponse({ status: 200, mediaType: 'application/json', text }, headers);
}

function tokenIn({ request, ports }: Visit): string | undefined {
  const token = sessionCookie.read(request);
  return token && isCurrent(token, 'cookie', ports.now()) ? token : undefined;
}

/** Starts a session in place of any that the browser had, and gives the header that sets its cookie. */
export async function signInAs(visit: Visit, who: Pick<SignIn, 'holder' | 'person' | 'link'>, lifeMs = usualLifeMs) {
  const { request, ports } = visit;
  const started = await startSession(ports, { ...who, site: siteOf(request).host, lifeMs, replaces: tokenIn(visit) });
  return started && { session: started.session, cookie: sessionCookie.set(request, started.token, lifeMs) };
}

async function show(visit: Visit): Promise<Response> {
  const found = await visit.authenticate.byCookie(visit.request, visit.address);
  if (!(found instanceof Response)) return reply(visit, found);
  return found.status === 401 ? reply(visit) : found;
}

async function signIn(visit: Visit): Promise<Response> {
  const { request, address, authenticate } = visit;
  refuseCrossSite(request);
  const bytes = await readBytes(request, mostBytes);
  if (!bytes) return toResponse(problem(413, 'body-too-large', `the body may have up to ${mostBytes} bytes`));
  const body = validated(signInBody, jsonIn(bytes));
  const link = 'link' in body ? body.link : undefined;
  const found = await ('key' in body
    ? authenticate.byKey(body.key.trim(), address)
    : authenticate.byLink(body.link, address));
  if (found instanceof Response) return found;
  const { caller, session } = found;
  const holder = session?.holder ?? { via: 'key', keyId: caller.id };
  const started = await signInAs(visit, { holder, person: caller, link });
  return started ? reply(visit, { caller, session: started.session }, started.cookie) : linkRefused();
}

async function signOut(visit: Visit): Promise<Response> {
  refuseCrossSite(visit.request);
  const token = tokenIn(visit);
  if (token) await transact(visit.ports.table, (unit) => removeSession(unit, token));
  return reply(visit, undefined, sessionCookie.clear(visit.request));
}

// A session can open the way to card data, as a key can, so only `card-data` may write one.
export const sessionEndpoints: readonly Endpoint[] = [
  { method: 'get', path: '/v1/session', respond: show },
  { method: 'post', path: '/v1/session', cardData: true, respond: signIn },
  { method: 'delete', path: '/v1/session', cardData: true, respond: signOut },
];
