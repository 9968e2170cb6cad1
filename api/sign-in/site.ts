import { forbidden } from '../../shared/platform/refusal.ts';

/** Where the browser believes that it is. Only a local host is called by a name of loopback, and only it lacks TLS. */
export function siteOf(request: Request) {
  const host = (request.headers.get('host') ?? new URL(request.url).host).toLowerCase();
  const local = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::(\d+))?$/.exec(host);
  return { host, origin: `${local ? 'http' : 'https'}://${host}`, localPort: local ? (local[1] ?? '80') : undefined };
}

/** A page of another origin can send this header only after a preflight, which the API never grants. */
export const consoleHeader = 'x-authline-console';

function isFromElsewhere(request: Request): boolean {
  const [fetchSite, origin] = [request.headers.get('sec-fetch-site'), request.headers.get('origin')];
  // Another port of localhost is the same site, and the browser sends it our cookie, so `same-site` is not enough.
  if (fetchSite !== null) return fetchSite !== 'same-origin' && fetchSite !== 'none';
  return origin !== null && origin !== siteOf(request).origin;
}

/** For a request that a cookie would authenticate, or that would set or clear one. */
export function refuseCrossSite(request: Request): void {
  if (isFromElsewhere(request)) throw forbidden('cross-site-request', "a session serves only the console's own pages");
  if (request.method !== 'GET' && request.method !== 'HEAD' && !request.headers.has(consoleHeader)) {
    throw forbidden('cross-site-request', 'a write by a session needs the header `X-Authline-Console: 1`');
  }
}
