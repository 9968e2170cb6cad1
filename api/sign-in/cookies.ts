import { serialize } from 'hono/utils/cookie';
import { siteOf } from './site.ts';

/** `Lax` is for a cookie that has to come back with a redirect from another site. */
function cookieNamed(base: string, sameSite: 'Strict' | 'Lax') {
  // Browsers keep cookies by host name alone, so each local host puts its port in the name.
  function nameIn(request: Request): string {
    const { localPort } = siteOf(request);
    return localPort ? `${base}-${localPort}` : `__Host-${base}`;
  }

  function set(request: Request, value: string, lifeMs: number): Record<string, string> {
    const secure = !siteOf(request).localPort;
    const attributes = { path: '/', httpOnly: true, sameSite, secure, maxAge: lifeMs / 1_000 };
    return { 'set-cookie': serialize(nameIn(request), value, attributes) };
  }

  /** Undefined too if there are two, since someone else has then planted one. */
  function read(request: Request): string | undefined {
    const start = `${nameIn(request)}=`;
    const found = (request.headers.get('cookie') ?? '').split(/; */).filter((pair) => pair.startsWith(start));
    return found.length === 1 ? found[0]?.slice(start.length) : undefined;
  }

  return { read, set, clear: (request: Request) => set(request, '', 0) };
}

export const sessionCookie = cookieNamed('authline-session', 'Strict');
export const loginCookie = cookieNamed('authline-login', 'Lax');
