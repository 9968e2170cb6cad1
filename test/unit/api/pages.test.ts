import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { createApi } from '../../../api/app.ts';
import { serveConsole } from '../../../api/serve-console.ts';
import { browserAt } from '../../support/browser.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

const root = mkdtempSync(join(tmpdir(), 'authline-pages-'));
afterAll(() => rmSync(root, { recursive: true }));
const [page, script] = ['<!doctype html><title>é</title>', 'console.log("£");'.repeat(100)];
mkdirSync(join(root, 'console/assets'), { recursive: true });
writeFileSync(join(root, 'console/index.html'), page);
writeFileSync(join(root, 'console/assets/main-a1.js'), script);
writeFileSync(join(root, 'authline.json'), 'private');

const { ports } = memoryPipeline();
const browserOf = (folder) =>
  browserAt({ serve: createApi({ routes: [], ports, pages: serveConsole(join(root, folder)) }) });
const { call } = browserOf('console');
const get = (path, headers?) => call('GET', path, undefined, headers);

describe('the console', () => {
  it.each(['/', '/index.html', '/cards/a.b', '/transactions?result=approved'])('has its page at %s', async (path) => {
    const { status, body, headers } = await get(path, { 'sec-fetch-site': 'cross-site' });

    expect([status, body]).toEqual([200, page]);
    expect(headers).toMatchObject({ 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-cache' });
    expect(headers['content-security-policy']).toMatch(/script-src 'self';.*frame-ancestors 'none'/);
    expect(headers['content-security-policy']).not.toMatch(/unsafe|http|\*/);
  });

  it.each([
    ['gzip, deflate, br', 'br', brotliDecompressSync],
    ['br;q=0, gzip;q=0.5', 'gzip', gunzipSync],
    [undefined, undefined, (bytes) => bytes],
  ])('sends an asset to a browser that accepts %s as %s', async (accepted, encoding, decode) => {
    const { bytes, headers } = await get('/assets/main-a1.js', { 'accept-encoding': accepted });

    expect([headers['content-encoding'], decode(bytes).toString()]).toEqual([encoding, script]);
    expect(headers).toMatchObject({ 'content-type': 'text/javascript; charset=utf-8', vary: 'accept-encoding' });
    expect(headers['cache-control']).toContain('immutable');
  });

  it('is not sent again to a browser that has it', async () =>
    expect(await get('/', { 'if-none-match': (await get('/')).headers.etag })).toMatchObject({
      status: 304,
      body: '',
    }));

  it.each([
    '/assets/old.js',
    '/assets/',
    '/favicon.ico',
    '/assets/../../authline.json',
    '/assets/..%2f..%2fauthline.json',
  ])('has no file at %s', async (path) =>
    expect(await get(path)).toMatchObject({ status: 404, headers: { 'cache-control': 'no-store' } }),
  );

  it('leaves the API its own paths, and every write', async () => {
    const replies = [await get('/v1/none'), await get('/v2/cards'), await call('POST', '/cards')];

    expect(replies.map(({ body }) => body.code)).toEqual(['unauthorized', 'route-not-found', 'route-not-found']);
  });

  it('says what to run if it has not been built', async () =>
    expect(await browserOf('none').call('GET', '/')).toMatchObject({
      status: 503,
      body: expect.stringContaining('vite build'),
    }));
});
