import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { route } from '../../../api/route.ts';
import { operation } from '../../../shared/operations/operation.ts';
import { listAuditRecords, writeAuditRecord } from '../../../shared/platform/audit-records.ts';
import { conflict } from '../../../shared/platform/refusal.ts';
import { transact } from '../../../shared/platform/table/unit-of-work.ts';
import { apiOf } from '../../support/api.ts';
import { demoPeer } from '../../support/demo-peer.ts';

const keyed = (key) => ({ 'idempotency-key': key });
const host = await demoPeer('iso87-ascii');
const dialEdge = async () => ({ link: 'demo', peer: host.peer, close() {} });
const changes = async () => (await listAuditRecords(host.table, { limit: 100_000 })).length;

/** The API on a table whose next commits can be made to kill the request, before they land or after. */
async function mortalApi(routes?) {
  const fate = { commits: Infinity, lands: false };
  async function commit(writes) {
    if (fate.commits-- > 0) return host.table.commit(writes);
    if (fate.lands) await host.table.commit(writes);
    throw new Error('killed');
  }
  const api = await apiOf(host, { table: { ...host.table, commit }, dialEdge }, routes);
  async function dying(commits, lands, request) {
    Object.assign(fate, { commits, lands });
    const reply = await request();
    fate.commits = Infinity;
    return reply;
  }
  return { ...api, dying };
}

const api = await mortalApi();
let count = 0;
const unique = () => `name-${++count}`;

async function funded() {
  const { id } = (await api.post('/v1/accounts', { currency: 'USD' })).body;
  await api.post(`/v1/accounts/${id}/credits`, { amountMinor: '1000', reference: unique() });
  return id;
}
const order = (accountId, type = 'virtual') => ({ product: 'visa-debit', accountId, type });
const card = async (type?) => (await api.post('/v1/cards', order(await funded(), type))).body.id;
const sale = async () => ({ cardId: await card(), amountMinor: '1000' });
const all = () => ({ amountMinor: '1000', reference: unique() });

/** Each gives a request that has not been made yet. Most would be refused if they were simply made twice. */
const requests = {
  'an API key': async () => ['/v1/api-keys', { name: 'app', role: 'viewer' }],
  'a webhook': async () => ['/v1/webhooks', { url: `https://app.example/${unique()}` }],
  'an account': async () => ['/v1/accounts', { currency: 'USD' }],
  'a credit': async () => [`/v1/accounts/${await funded()}/credits`, all()],
  'a debit': async () => [`/v1/accounts/${await funded()}/debits`, all()],
  'a transfer': async () => [`/v1/accounts/${await funded()}/transfers`, { ...all(), toAccountId: await funded() }],
  'a card': async () => ['/v1/cards', order(await funded())],
  'a replacement': async () => [`/v1/cards/${await card()}/replace`],
  'an activation': async () => [`/v1/cards/${await card('physical')}/activate`],
  'a PIN': async () => [`/v1/cards/${await card()}/pin`, { pin: '7391' }],
  'a closing': async () => [`/v1/cards/${await card()}/close`],
  'a simulated purchase': async () => ['/v1/simulate/purchase', await sale()],
};

async function expectDone({ status, body }, path) {
  expect(status, body.detail).toBeLessThan(300);
  expect(body.repeated).not.toBe(true);
  expect(body.result ?? 'approved').toBe('approved');
  if (/(accounts|cards|replace)$/.test(path)) {
    expect((await api.get(`/v1/${path.split('/')[2]}/${body.id}`)).body).toEqual(body);
  }
  if (body.secret) expect((await api.delete(`/v1/webhooks/${body.id}`)).status).toBe(200);
  if (body.key) expect((await api.withKey(body.key).get('/v1/me')).body.id).toBe(body.id);
}

describe.each(Object.entries(requests))('%s under an Idempotency-Key', (_, prepare) => {
  async function newRequest() {
    const [[path, body], headers] = [await prepare(), keyed(unique())];
    return { path, send: () => api.post(path, body, headers), before: await changes() };
  }

  async function changesOfOne() {
    const { send, before } = await newRequest();
    await send();
    return (await changes()) - before;
  }

  it('acts once for copies that come together, and gives all the same reply', async () => {
    const expected = await changesOfOne();
    const { path, send, before } = await newRequest();

    const replies = [...(await Promise.all([send(), send(), send(), send()])), await send()];

    expect(new Set(replies.map(({ status, text }) => `${status} ${text}`)).size).toBe(1);
    expect(replies.at(-1).headers.get('idempotent-replayed')).toBe('true');
    expect((await changes()) - before).toBe(expected);
    await expectDone(replies[0], path);
  });

  it.each([true, false])('acts once though it is killed at each commit (which lands: %s)', async (lands) => {
    const expected = await changesOfOne();
    let commits = 0;
    for (; ; commits += 1) {
      const { path, send, before } = await newRequest();
      if ((await api.dying(commits, lands, send)).status !== 500) break;

      const again = await send();

      expect((await send()).text).toBe(again.text);
      expect((await changes()) - before).toBe(expected);
      await expectDone(again, path);
    }
    expect([expected > 0, commits > 1]).toEqual([true, true]);
    expect(await host.differences()).toEqual([]);
  });
});

describe('an Idempotency-Key', () => {
  it('is refused with another body or path, also between the commit and the reply', async () => {
    const key = keyed(unique());
    await api.dying(1, false, () => api.post('/v1/accounts', { currency: 'USD', name: 'a' }, key));

    for (const _ of ['before the reply', 'after it']) {
      const others = [
        await api.post('/v1/accounts', { currency: 'EUR', name: 'a' }, key),
        await api.post('/v1/api-keys', { name: 'a', role: 'viewer' }, key),
      ];
      expect(others).toMatchObject(Array(2).fill({ status: 409, body: { code: 'idempotency-key-reused' } }));
      expect((await api.post('/v1/accounts', ' {"name": "a", "currency": "USD"}', key)).status).toBe(201);
    }
  });

  it('belongs to one API key', async () => {
    const [other, key] = [await api.as('admin'), keyed(unique())];
    const opened = await Promise.all([api, other].map((each) => each.post('/v1/accounts', { currency: 'USD' }, key)));

    expect(opened[0].body.id).not.toBe(opened[1].body.id);
  });

  it('keeps a refusal though the state has changed, and is not used up by bad input', async () => {
    const [id, key] = [await funded(), keyed(unique())];
    const [path, debit] = [`/v1/accounts/${id}/debits`, { amountMinor: '1500', reference: unique() }];
    expect((await api.post(path, { ...debit, reference: ' ' }, key)).status).toBe(400);
    expect((await api.post(path, debit, key)).body.code).toBe('insufficient-funds');

    await api.post(`/v1/accounts/${id}/credits`, all());

    expect((await api.post(path, debit, key)).body.code).toBe('insufficient-funds');
  });

  it.each(['', 'x'.repeat(256), 'é'])('must be short and printable', async (key) => {
    expect((await api.post('/v1/accounts', { currency: 'USD' }, keyed(key))).body.path).toBe('Idempotency-Key');
  });

  it('leaves nothing in the table that shows a result, or that a guess can be tried against', async () => {
    const [id, other] = [await card(), await api.as('admin')];
    const records = async () => Array.fromAsync(host.table.scan(['api-request']));
    const known = new Set((await records()).map(({ pk }) => pk));
    for (const each of [api, other]) await each.post(`/v1/cards/${id}/pin`, { pin: '7391' }, keyed('pin'));
    const { pan } = (await api.post(`/v1/cards/${id}/reveal`, undefined, keyed('reveal'))).body;
    const { key } = (await api.post('/v1/api-keys', { name: 'app', role: 'viewer' }, keyed('key'))).body;

    const added = (await records()).filter(({ pk }) => !known.has(pk));
    const texts = added.flatMap(({ reply = '', ...rest }) => [JSON.stringify(rest), atob(reply)]).join();

    expect(added.map(({ reply }) => reply !== undefined)).toEqual([true, true, false, true]);
    expect(added[0].fingerprint).not.toBe(added[1].fingerprint);
    for (const secret of [pan, key, api.key, id, createHash('sha256').update(api.key).digest('base64url')]) {
      expect(texts).not.toContain(secret);
    }
    expect((await api.post(`/v1/cards/${id}/reveal`, undefined, keyed('reveal'))).body.pan).toBe(pan);
    expect((await api.post(`/v1/cards/${await card()}/reveal`, undefined, keyed('reveal'))).status).toBe(409);
  });
});

describe('an operation that is not one commit', () => {
  const change = ({ table }, by) =>
    transact(table, async (unit) => writeAuditRecord(unit, { ...by, action: 'test', subject: 'test' }));

  async function served(run) {
    const declared = { method: 'post', path: '/v1/test', access: 'admin', response: z.unknown() };
    const own = await mortalApi([route({ ...declared, run: (_, perform) => perform(operation(z.unknown(), run)) })]);
    const headers = keyed(unique());
    return { ...own, send: () => own.post('/v1/test', undefined, headers), before: await changes() };
  }

  it('loses none of the commits that it starts together', async () => {
    const { send, before } = await served((ports, by) => Promise.all([1, 2, 3].map(() => change(ports, by))));

    expect((await send()).status).toBe(200);
    expect((await changes()) - before).toBe(3);
  });

  it('is not reported as refused if a check before its commit now fails because of that commit', async () => {
    const { send, dying, before } = await served(async (ports, by) => {
      if ((await changes()) > before) throw conflict('done', 'it is done');
      return change(ports, by).then(() => 'done');
    });
    await dying(0, true, send);

    expect((await send()).body.code).toBe('already-carried-out');
  });
});
