import { describe, expect, it } from 'vitest';
import { toJson } from '../../../shared/model/money.ts';
import { apiOf } from '../../support/api.ts';
import { answered, webhookHost } from '../../support/webhooks.ts';

const url = 'https://app.example/hooks?token=t0ken';

async function setUp() {
  const host = webhookHost();
  return { host, api: await apiOf(host, { webhookKms: host.webhookKms }) };
}

describe('webhooks over the API', () => {
  it('are made, listed, changed and deleted, and show their secret once', async () => {
    const { host, api } = await setUp();
    const made = await api.post('/v1/webhooks', { url });
    const { secret, ...webhook } = made.body;
    const path = `/v1/webhooks/${webhook.id}`;

    expect([made.status, secret]).toEqual([201, expect.stringMatching(/^whsec_/)]);
    expect(webhook).toMatchObject({ url, eventTypes: ['*'], status: 'enabled', oldSecretsExpireAt: null });
    expect((await api.get(path)).body).toEqual(webhook);
    expect((await api.get('/v1/webhooks')).body).toEqual({ data: [webhook], nextCursor: null });
    const change = { eventTypes: ['card.frozen'], status: 'disabled' };
    expect((await api.patch(path, change)).body).toEqual({ ...webhook, ...change, disabledBy: 'operator' });
    expect((await api.post(`${path}/rotate-secret`)).body.oldSecretsExpireAt).toBe('2026-12-22T12:00:00.000Z');
    expect((await api.delete(path)).body).toEqual({ id: webhook.id, deleted: true });
    expect([(await api.get(path)).status, (await api.get('/v1/webhooks')).body.data]).toEqual([404, []]);
    expect(toJson(await host.records())).not.toContain('t0ken');
  });

  it('give a repeat the first secret, even if the first reply was never made', async () => {
    const { host, api } = await setUp();
    const create = () => api.post('/v1/webhooks', { url }, { 'idempotency-key': 'a' });
    const { unwrap } = host.webhookKms;
    host.webhookKms.unwrap = () => Promise.reject(new Error('KMS is down'));
    expect((await create()).status).toBe(500);
    host.webhookKms.unwrap = unwrap;
    const [first, second] = await Promise.all([create(), create()]);

    expect([second.body, (await create()).body]).toEqual([first.body, first.body]);
    const [stored, ...others] = await Array.fromAsync(host.table.scan(['webhook']));
    const context = { purpose: 'authline-webhook', webhook: first.body.id };
    expect([`${await unwrap(stored.secrets[0].wrapped, context)}`, others]).toEqual([first.body.secret, []]);
    expect(toJson(host.stream)).not.toContain(first.body.secret.slice(6));
  });

  it('refuse what could not be delivered to, an unknown type, and a card number', async () => {
    const { host, api } = await setUp();
    const pan = await host.addCard(0);
    for (const [body, code, path] of [
      [{ url: 'http://127.0.0.1/' }, 'invalid-webhook-url', 'url'],
      [{ url: 'https://10.0.0.1/' }, 'invalid-webhook-url', 'url'],
      [{ url: 'hooks' }, 'invalid-webhook-url', 'url'],
      [{ url, eventTypes: ['card.melted'] }, 'invalid-input', 'eventTypes[0]'],
      [{ url, eventTypes: [] }, 'invalid-input', 'eventTypes'],
      [{ url, description: `for ${pan}` }, 'card-number-in-text', 'description'],
    ]) {
      expect((await api.post('/v1/webhooks', body)).body).toMatchObject({ status: 400, code, path });
    }
    const { id } = await host.subscribe();
    expect((await api.patch(`/v1/webhooks/${id}`, { url: 'https://[::1]/' })).body.code).toBe('invalid-webhook-url');
  });

  it('are held to their limits, however requests race', async () => {
    const { api } = await setUp();
    const made = await Promise.all(Array.from({ length: 18 }, () => api.post('/v1/webhooks', { url })));
    const path = `/v1/webhooks/${made.find(({ status }) => status === 201).body.id}`;
    const rotated = await Promise.all(Array.from({ length: 4 }, () => api.post(`${path}/rotate-secret`)));

    expect(made.flatMap(({ body }) => body.code ?? [])).toEqual(Array(2).fill('too-many-webhooks'));
    expect(rotated.flatMap(({ body }) => body.code ?? [])).toEqual(['too-many-secrets']);
    const { nextCursor } = (await api.get('/v1/webhooks?limit=10')).body;
    expect((await api.get(`/v1/webhooks?cursor=${nextCursor}`)).body.data).toHaveLength(6);
    await api.delete(path);
    expect((await api.post('/v1/webhooks', { url })).status).toBe(201);
  });

  it('show their deliveries, and send them again', async () => {
    const { host, api } = await setUp();
    const path = `/v1/webhooks/${(await api.post('/v1/webhooks', { url })).body.id}`;
    host.endpoints[url] = () => answered(host.posts.length === 1 ? 500 : 200);
    const { id } = (await api.post(`${path}/test`)).body;
    await host.pass(2_000);

    expect((await api.get(`${path}/deliveries?status=pending`)).body.data).toMatchObject([
      { id, eventType: 'webhook.test', body: host.posts[0].body, attempts: [{ status: 500, error: null }] },
    ]);
    await api.post(`${path}/deliveries/${id}/resend`);
    await host.pass(2_000);
    expect((await api.get(`${path}/deliveries/${id}`)).body).toMatchObject({
      status: 'delivered',
      nextAttemptAt: null,
    });

    const replay = await api.post(`${path}/replays`, {
      from: '2026-12-21T00:00:00+01:00',
      to: '9999-12-31T23:59:59-05:00',
    });
    await host.pass(2_000);
    expect((await api.get(`${path}/replays/${replay.body.id}`)).body).toMatchObject({ status: 'done', replayed: 1 });
    expect(host.posts).toHaveLength(3);
    expect((await api.post(`${path}/replays`, { from: '2030-01-01T00:00:00Z' })).body.code).toBe('empty-span');
    expect((await api.post(`${path}/replays`, { from: '0000-01-01T00:00:00+05:00' })).status).toBe(201);
  });
});
