import { hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { getMimeType } from 'hono/utils/mime';
import { LRUCache } from 'lru-cache';
import { notBuilt } from '../shared/platform/console-folder.ts';
import { siteOf } from './sign-in/site.ts';

const policy = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'font', 'connect', 'manifest'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ');

const guards = (request: Request) => ({
  'content-security-policy': policy,
  'x-frame-options': 'DENY',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'permissions-policy': 'camera=(), microphone=(), geolocation=(), payment=(), usb=()',
  ...(!siteOf(request).localPort && { 'strict-transport-security': 'max-age=31536000' }),
});

/** In the order of preference. The best quality of Brotli would hold up a cold function for a second. */
const encoders = {
  br: (bytes: Buffer) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
  gzip: (bytes: Buffer) => gzipSync(bytes),
};

function encoderFor(request: Request) {
  const offers = (request.headers.get('accept-encoding') ?? '').toLowerCase().replaceAll(' ', '').split(',');
  const accepted = offers.filter((offer) => !/;q=0(\.0*)?$/.test(offer)).map((offer) => offer.split(';')[0]);
  return Object.entries(encoders).find(([name]) => accepted.includes(name));
}

/** Any other path is one of the console's views, which its page finds for itself. */
const isFile = (path: string) => /^\/(assets\/|[^/]*\.\w+$)/.test(path);

async function read(folder: string, path: string): Promise<Buffer | undefined> {
  if (!/^(\/[\w-][\w.-]{0,200}){1,4}$/.test(path)) return undefined;
  return readFile(join(folder, path)).catch((error: NodeJS.ErrnoException) => {
    if (!['ENOENT', 'EISDIR', 'ENOTDIR'].includes(error.code ?? '')) throw error;
    return undefined;
  });
}

/** Answers a GET from the built console in `folder`. Files are read each time, so a new build shows at once. */
export function serveConsole(folder: string): (request: Request) => Promise<Response> {
  const encoded = new LRUCache<string, Buffer>({ max: 200 });

  return async (request) => {
    const { pathname } = new URL(request.url);
    const path = isFile(pathname) ? pathname : '/index.html';
    const bytes = await read(folder, path);
    if (!bytes) {
      const [status, text] = path === '/index.html' ? [503, notBuilt] : [404, 'there is no such file'];
      const headers = { ...guards(request), 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store' };
      return new Response(`authline: ${text}\n`, { status, headers });
    }

    const type = getMimeType(path) ?? 'application/octet-stream';
    const [encoding, encode] = (/^text|json|xml/.test(type) && encoderFor(request)) || [];
    const etag = `"${hash('sha256', bytes, 'base64url').slice(0, 22)}-${encoding ?? 'identity'}"`;
    // The name of an asset holds the hash of its contents.
    const caching = path.startsWith('/assets/') ? 'public, max-age=31536000, immutable' : 'no-cache';
    const headers = { ...guards(request), 'cache-control': caching, etag, vary: 'accept-encoding' };
    if (request.headers.get('if-none-match')?.includes(etag)) return new Response(null, { status: 304, headers });
    const body = encoded.get(etag) ?? encode?.(bytes) ?? bytes;
    encoded.set(etag, body);
    return new Response(new Uint8Array(body), {
      headers: { ...headers, 'content-type': type, ...(encoding && { 'content-encoding': encoding }) },
    });
  };
}
