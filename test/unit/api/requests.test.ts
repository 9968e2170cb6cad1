import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { failureBurst } from '../../../api/authenticate.ts';
import { functionFor } from '../../../api/function-for.ts';
import { gatewayHandler } from '../../../api/gateway-handler.ts';
import { route } from '../../../api/route.ts';
import { routes } from '../../../api/routes.ts';
import { operation } from '../../../shared/operations/operation.ts';
import { listAuditRecords } from '../../../shared/platform/audit-records.ts';
import { apiOf } from '../../support/api.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

const host = memoryPipeline();
const api = await apiOf(host);
const pan = await host.addCard(100);

describe('an API key', () => {
  it('is shown once, stored as a hash, named in audit records and refused once it is revoked', async () => {
    const { status, body } = await api.post('/v1/api-keys', { name: 'app', role: 'admin' });
    const app = api.withKey(body.key);
    const account = (await app.post('/v1/accounts', { currency: 'USD' })).body;

    expect(status).toBe(201);
    expect(await listAuditRecords(host.table, { limit: 9, subject: account.id })).toMatchObject([
      { actor: `app (${body.id})` },
    ]);
    const stored = await Array.fromAsync(host.table.scan(['api-key', 'change']));
    const seen = JSON.stringify([stored, (await api.get('/v1/api-keys')).body, host.logged]);
    expect(seen).not.toContain(body.key.slice(-43));

    expect((await api.post(`/v1/api-keys/${body.id}/revoke`)).body.revokedAt).toBe('2026-12-21T12:00:00.000Z');
    expect((await app.get('/v1/me')).status).toBe(401);
  });

  it('grants no more than it has', async () => {
    const asked = { name: 'mine', role: 'viewer', reveal: true };

    expect((await (await api.as('admin')).post('/v1/api-keys', asked)).body.code).toBe('grant-exceeds-own');
    expect((await api.post('/v1/api-keys', asked)).body.reveal).toBe(true);
  });

  it('is listed newest first, a page at a time', async () => {
    const ids = [];
    for (const role of ['viewer', 'support', 'admin']) {
      host.clock.nowMs += 1;
      ids.unshift((await api.as(role)).id);
    }
    const first = (await api.get('/v1/api-keys?limit=2')).body;
    const second = (await api.get(`/v1/api-keys?limit=1&cursor=${first.nextCursor}`)).body;

    expect([...first.data, ...second.data].map(({ id }) => id)).toEqual(ids);
  });

  it('that is wrong is throttled by address, with no read, and keeps out no key that has worked', async () => {
    let reads = 0;
    const get = (keys) => ++reads && host.table.get(keys);
    const own = await apiOf(host, { table: { ...host.table, get } });
    const wrong = `${own.key.slice(0, -4)}AAAA`;
    const statusOf = async (key, address?) => (await own.withKey(key, address).get('/v1/me')).status;
    const flood = async (key) => {
      const statuses = [];
      while (statuses.length < failureBurst + 5) statuses.push(await statusOf(key));
      return statuses;
    };
    const expected = [...Array(failureBurst).fill(401), ...Array(5).fill(429)];

    expect([await flood('nonsense'), reads]).toEqual([expected, 0]);
    expect(await statusOf(own.key)).toBe(200);
    expect([await flood(wrong), reads]).toEqual([expected, 1 + failureBurst]);
    expect([await statusOf(own.key), await statusOf(wrong, '192.0.2.2')]).toEqual([200, 401]);
    host.clock.nowMs += 1_000;
    expect([await statusOf(wrong), await statusOf(wrong)]).toEqual([401, 429]);
  });
});

describe('a bad request', () => {
  const key = { name: 'a', role: 'viewer' };

  it.each([
    ['POST /v1/api-keys', { ...key, colour: 1 }, 400, 'invalid-input', 'colour'],
    ['POST /v1/api-keys', { ...key, [pan]: 1 }, 400, 'invalid-input', expect.stringContaining('****')],
    ['POST /v1/api-keys', { ...key, name: pan }, 400, 'invalid-input', 'name'],
    ['POST /v1/api-keys', undefined, 400, 'invalid-input', 'name'],
    ['POST /v1/api-keys', 'null', 400, 'invalid-input'],
    ['POST /v1/api-keys', `{"pan": x${pan}}`, 400, 'invalid-json'],
    ['POST /v1/api-keys', `{"${pan}": 1, "${pan}": 2}`, 400, 'invalid-json'],
    ['POST /v1/api-keys', '{"name": "a", "role": "viewer",}', 400, 'invalid-json'],
    ['POST /v1/api-keys', `${'['.repeat(50_000)}${']'.repeat(50_000)}`, 400, 'invalid-json'],
    ['POST /v1/api-keys', Buffer.of(0x22, 0xff, 0x22), 400, 'invalid-json'],
    ['POST /v1/api-keys', ' '.repeat(256 * 1024 + 1), 413, 'body-too-large'],
    ['POST /v1/cards/import', ' '.repeat(4 * 1024 * 1024 + 1), 413, 'body-too-large'],
    ['POST /v1/api-keys/none/revoke', { now: true }, 400, 'invalid-input', 'now'],
    ['POST /v1/api-keys/none/revoke', undefined, 404, 'api-key-not-found'],
    ['GET /v1/api-keys?limit=1001', undefined, 400, 'invalid-input', 'limit'],
    ['GET /v1/api-keys?limit=1&limit=2', undefined, 400, 'invalid-input', 'limit'],
    ['GET /v1/api-keys?cursor=x', undefined, 400, 'invalid-cursor', 'cursor'],
    ['GET /v1/me?x=1', undefined, 400, 'invalid-input', 'x'],
    [`GET /v1/cards/${pan}`, undefined, 400, 'card-number-in-url', 'id'],
    [`GET /v1/accounts/${pan.replace(/\d{4}\B/g, '$&%20')}`, undefined, 400, 'card-number-in-url', 'id'],
    [`GET /v1/cards/${'x'.repeat(3_000)}`, undefined, 400, 'invalid-input', 'id'],
    ['GET /v1/cards/%ff%00', undefined, 404, 'card-not-found'],
    [`GET /v1/${pan}`, undefined, 404, 'route-not-found'],
    ['DELETE /v1/me', undefined, 405, 'method-not-allowed'],
  ])('gets a problem that holds no card number: case %#', async (line, body, status, code, path = undefined) => {
    const reply = await api.call(...line.split(' '), body);

    expect(reply.body).toMatchObject({ type: 'about:blank', status, code, ...(path && { path }) });
    expect([reply.status, reply.headers.get('content-type')]).toEqual([status, 'application/problem+json']);
    expect(JSON.stringify([reply.text, host.logged])).not.toContain(pan);
  });

  it('needs a key even to learn that there is no such route', async () => {
    const { status, headers } = await api.withKey(undefined).get('/v1/nothing');

    expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
  });
});

describe('a route', () => {
  const served = (run, more?) => {
    const declared = { method: 'get', path: '/v1/test', access: 'viewer', response: z.object({ a: z.unknown() }) };
    return apiOf(host, {}, [
      route({ ...declared, ...more, run: (_, perform) => perform(operation(z.unknown(), run)) }),
    ]);
  };
  const encrypts = async ({ vault }) => ({ a: (await vault()).encrypt('a', 'b') });

  it('sends only what its schema names, and lets nobody cache it', async () => {
    const { body, headers } = await (await served(async () => ({ a: 1, pan }))).get('/v1/test');

    expect([body, headers.get('cache-control')]).toEqual([{ a: 1 }, 'no-store']);
  });

  it('answers a fault with 500, and logs it without the card number', async () => {
    const { status, text } = await (await served(() => Promise.reject(new Error(`no ${pan}`)))).get('/v1/test');

    expect([status, text.includes(pan)]).toEqual([500, false]);
    expect(host.logged).toContainEqual(expect.objectContaining({ route: '/v1/test', error: 'Error: no [hidden]' }));
  });

  it('can use card data only if it is marked so', async () => {
    expect((await (await served(encrypts)).get('/v1/test')).status).toBe(500);
    expect((await (await served(encrypts, { cardData: true })).get('/v1/test')).status).toBe(200);
  });

  it('is sent by the gateway to the function that serves it', () => {
    for (const { method, path, cardData } of routes) {
      expect(functionFor(method.toUpperCase(), path.replace(/\{\w+\}/g, 'x')), path).toBe(
        cardData ? 'card-data' : 'api',
      );
    }
  });
});

it.each([
  ['192.0.2.9', 200],
  ['192.0.3.9', 403],
  ['2001:db8::1', 403],
])("answers API Gateway's event from %s with %i, where one range is allowed", async (sourceIp, statusCode) => {
  const handler = gatewayHandler({ config: { api: { allowFrom: ['192.0.2.0/24'] } }, log: { flush() {} } }, api.serve);
  const headers = { authorization: `Bearer ${api.key}`, 'x-forwarded-for': '192.0.2.1' };
  const requestContext = { http: { method: 'POST', sourceIp } };

  const result = await handler({ rawPath: '/v1/cards/search', headers, requestContext, body: JSON.stringify({ pan }) });

  expect(result).toMatchObject({ statusCode });
});
