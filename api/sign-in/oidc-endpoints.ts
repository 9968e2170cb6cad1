import { createHmac, hash, randomBytes } from 'node:crypto';
import type { OidcSettings } from '../../shared/config/oidc.ts';
import { notFound } from '../../shared/platform/refusal.ts';
import { loginCookie } from './cookies.ts';
import type { Endpoint, Visit } from './endpoint.ts';
import { personIn, verifiedClaims } from './id-token.ts';
import { OidcFault } from './oidc-fault.ts';
import { discover, errorWord } from './oidc-provider.ts';
import { oidcPath, signInAs } from './session-endpoints.ts';
import { siteOf } from './site.ts';

const callbackPath = `${oidcPath}/callback`;
const loginMs = 10 * 60_000;

/**
 * The browser keeps one random seed, and the host stores nothing until a person is known. The URLs that others may see
 * do not give the seed away, and nobody can find a seed that fits another's state or nonce.
 */
function secretsOf(seed: string) {
  const derive = (use: string) => createHmac('sha256', seed).update(use).digest('base64url');
  return { state: derive('state'), nonce: derive('nonce'), verifier: derive('verifier') };
}

/** Only a view of the console is returned to. A fragment could hold someone else's link. */
const ownPath = (path: string | null): string =>
  path && /^\/(?!\/|v\d+\/)[\w.~%/?&=:,+@-]{0,1000}$/.test(path) ? path : '/';

const redirectUriOf = ({ request }: Visit, { redirectUri }: OidcSettings) =>
  redirectUri ?? `${siteOf(request).origin}${callbackPath}`;

function redirect(location: string, ...cookies: Record<string, string>[]): Response {
  const headers = [{ location, 'cache-control': 'no-store', 'referrer-policy': 'no-referrer' }, ...cookies];
  return new Response(null, { status: 303, headers: headers.flatMap(Object.entries<string>) });
}

async function begin(visit: Visit, settings: OidcSettings): Promise<Response> {
  const { request, ports } = visit;
  const seed = randomBytes(32).toString('base64url');
  const { state, nonce, verifier } = secretsOf(seed);
  const url = new URL((await discover(settings, ports.reach)).authorizationEndpoint);
  const asked = {
    response_type: 'code',
    client_id: settings.clientId,
    redirect_uri: redirectUriOf(visit, settings),
    scope: [...new Set(['openid', ...settings.scopes])].join(' '),
    state,
    nonce,
    code_challenge: hash('sha256', verifier, 'base64url'),
    code_challenge_method: 'S256',
  };
  for (const [name, value] of Object.entries(asked)) url.searchParams.set(name, value);
  const returnTo = Buffer.from(ownPath(new URL(request.url).searchParams.get('returnTo'))).toString('base64url');
  return redirect(url.href, loginCookie.set(request, `${seed}.${returnTo}`, loginMs));
}

async function personOf(visit: Visit, settings: OidcSettings, seed: string) {
  const { request, ports } = visit;
  const { state, nonce, verifier } = secretsOf(seed);
  const query = new URL(request.url).searchParams;
  if (seed.length !== 43 || query.get('state') !== state) {
    throw new OidcFault('oidc-state', 'this browser did not begin this sign-in, or took too long');
  }
  if ((query.get('iss') ?? settings.issuer) !== settings.issuer) {
    throw new OidcFault('oidc-refused', 'another issuer answered');
  }
  const code = query.get('code');
  if (!code) throw new OidcFault('oidc-refused', `the provider gave no code: ${errorWord(query.get('error') ?? '')}`);
  const [provider, secret] = await Promise.all([discover(settings, ports.reach), ports.oidcSecret?.()]);
  if (!secret) throw new OidcFault('oidc-unreachable', 'the client secret is missing');
  const grant = { code, code_verifier: verifier, redirect_uri: redirectUriOf(visit, settings) };
  const [token, keySet] = await Promise.all([provider.idTokenFor(grant, secret.trim()), provider.keySet()]);
  return personIn(await verifiedClaims(token, settings, { keySet, nonce, nowMs: ports.now() }), settings);
}

/** A browser that navigates cannot show a problem, so it is sent to the console with a code. */
function refused({ ports, address }: Visit, error: unknown): Response {
  if (!(error instanceof OidcFault)) throw error;
  ports.log.event('sign-in-refused', { address, code: error.code, reason: error.message });
  return redirect(`/#sign-in-error=${error.code}`);
}

async function finish(visit: Visit, settings: OidcSettings): Promise<Response> {
  const { request, address, ports, authenticate } = visit;
  const [seed = '', returnTo = ''] = loginCookie.read(request)?.split('.') ?? [];
  // Failures are counted, so that nobody uses up the client's allowance at the provider.
  const person = await authenticate.counted(seed, `${address} oidc`, () =>
    personOf(visit, settings, seed).catch((error: unknown) => refused(visit, error)),
  );
  if (person instanceof Response) return person;
  await ports.shareHashKey?.();
  const started = await signInAs(visit, { holder: { via: 'oidc', person }, person }, settings.sessionMinutes * 60_000);
  const path = ownPath(Buffer.from(returnTo, 'base64url').toString());
  return redirect(path, loginCookie.clear(request), started?.cookie ?? {});
}

const withProvider = (step: typeof begin) => async (visit: Visit) => {
  const settings = visit.ports.config.api?.oidc;
  if (!settings) throw notFound('no-provider', 'this host has no OpenID Connect provider');
  return step(visit, settings).catch((error: unknown) => refused(visit, error));
};

export const oidcEndpoints: readonly Endpoint[] = [
  { method: 'get', path: oidcPath, respond: withProvider(begin) },
  { method: 'get', path: callbackPath, cardData: true, respond: withProvider(finish) },
];
