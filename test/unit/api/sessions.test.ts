import { describe, expect, it } from 'vitest';
import { failureBurst } from '../../../api/authenticate.ts';
import { functionFor } from '../../../api/function-for.ts';
import { createSignInLink, signOutAll } from '../../../shared/operations/api-keys/sign-in-links.ts';
import { listAuditRecords } from '../../../shared/platform/audit-records.ts';
import { apiOf } from '../../support/api.ts';
import { browserAt } from '../../support/browser.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

const hourMs = 3_600_000;

async function setUp(site?) {
  const host = memoryPipeline();
  const clock = { ms: host.ports.now() };
  const now = () => clock.ms;
  const api = await apiOf(host, { now });
  const browser = browserAt(api, site);
  const signIn = (body, headers?) => browser.call('POST', '/v1/session', body, headers);
  const newLink = async (role = 'admin') =>
    (await createSignInLink({ ...host.ports, now }, { name: 'ann@laptop' }, { role })).value.token;
  const stored = () => Array.fromAsync(host.table.scan(['session']));
  const open = (headers?) => browser.call('POST', '/v1/accounts', { currency: 'USD' }, headers);
  return { host, clock, api, browser, signIn, newLink, stored, open };
}

describe('a session', () => {
  it('is made of a key, stored as a hash, acts as the key and ends when it is revoked', async () => {
    const { host, clock, api, browser, signIn, stored, open } = await setUp();
    const { key, id } = await api.as('admin');
    expect((await browser.call('GET', '/v1/session')).body).toMatchObject({ caller: null, methods: ['key', 'link'] });

    const { body, cookies } = await signIn({ key });
    const account = (await open()).body;

    const expiresAt = new Date(clock.ms + 12 * hourMs).toISOString();
    expect(body.caller).toEqual({ id, name: 'admin', role: 'admin', reveal: false, via: 'key', expiresAt });
    expect(cookies).toEqual([
      expect.stringMatching(
        /^__Host-authline-session=[\w-]+; Max-Age=43200; Path=\/; HttpOnly; Secure; SameSite=Strict$/,
      ),
    ]);
    expect(await browser.caller()).toEqual(body.caller);
    expect(JSON.stringify([await stored(), host.logged])).not.toContain([...browser.jar.values()][0].slice(-43));
    const [record] = await listAuditRecords(host.table, { limit: 1, subject: account.id });
    expect(record.actor).toBe(`admin (${id})`);

    await api.post(`/v1/api-keys/${id}/revoke`);
    expect([await browser.caller(), (await open()).status, (await signIn({ key })).status]).toEqual([null, 401, 401]);
  });

  it('has only the role that it was given, and acts once under an Idempotency-Key', async () => {
    const { signIn, newLink, open } = await setUp();
    await signIn({ link: await newLink('support') });
    expect((await open()).body.code).toBe('forbidden');

    await signIn({ link: await newLink() });
    const [first, second] = [await open({ 'idempotency-key': 'a' }), await open({ 'idempotency-key': 'a' })];
    expect([first.status, second.body]).toEqual([201, first.body]);
  });

  it('expires, whatever its token is altered to say, and is then swept away', async () => {
    const { api, clock, browser, signIn, stored } = await setUp();
    await signIn({ key: api.key });
    clock.ms += 12 * hourMs - 1;
    expect(await browser.caller()).not.toBeNull();
    clock.ms += 2;
    expect(await browser.caller()).toBeNull();
    for (const [name, token] of browser.jar) browser.jar.set(name, token.replace('als_0', 'als_1'));
    expect(await browser.caller()).toBeNull();

    await signIn({ key: api.key });
    expect(await stored()).toMatchObject([{ createdAtMs: clock.ms }]);
  });

  it.each([
    ['signing out', ({ browser }) => browser.call('DELETE', '/v1/session')],
    ['signing in again', ({ signIn, api }) => signIn({ key: api.key })],
    ['signing everyone out', ({ host }) => signOutAll(host.ports, { name: 'ann' }, {})],
  ])('is ended by %s, also for a copy of its cookie', async (_, end) => {
    const all = await setUp();
    await all.signIn({ key: all.api.key });
    const copy = browserAt(all.api, undefined, new Map(all.browser.jar));
    expect(await copy.caller()).not.toBeNull();

    await end(all);

    expect(await copy.caller()).toBeNull();
  });

  it('is kept apart from that of another local host', async () => {
    const [one, other] = [await setUp('127.0.0.1:8580'), await setUp()];
    const { jar } = one.browser;
    const second = browserAt(other.api, '127.0.0.1:8581', jar);
    const { cookies } = await one.signIn({ key: one.api.key });
    await second.call('POST', '/v1/session', { key: other.api.key });

    expect(cookies[0]).toMatch(/^authline-session-8580=.*; HttpOnly; SameSite=Strict$/);
    expect([(await one.browser.caller()).id, (await second.caller()).id]).toEqual([one.api.id, other.api.id]);
    expect(await browserAt(one.api, 'localhost:8580', jar).caller()).toBeNull();
  });

  it('does not rescue a wrong bearer key, and its token is no key', async () => {
    const { api, browser, signIn, open } = await setUp();
    await signIn({ key: api.key });
    const [token] = browser.jar.values();

    expect((await open({ authorization: `Bearer ${token}` })).status).toBe(401);
    expect([(await signIn({ key: token })).status, (await signIn({ link: token })).status]).toEqual([401, 401]);
  });

  it('is written by `card-data` alone', () =>
    expect(['GET', 'POST', 'DELETE'].map((method) => functionFor(method, '/v1/session'))).toEqual([
      'api',
      'card-data',
      'card-data',
    ]));

  it('gives no more tries at a key than the header does', async () => {
    const { api, signIn } = await setUp();
    const wrong = { key: `${api.key.slice(0, -43)}${'A'.repeat(43)}` };
    for (let tries = 0; tries < failureBurst; tries += 1) expect((await signIn(wrong)).status).toBe(401);

    expect((await signIn(wrong)).status).toBe(429);
  });

  it.each([{}, { key: 1 }, { key: 'a', link: 'b' }])('is refused for the body %j', async (body) =>
    expect((await (await setUp()).signIn(body)).body.code).toBe('invalid-input'),
  );
});

describe('a link', () => {
  it('signs in once, though two browsers use it at the same moment, and names the person', async () => {
    const { host, api, newLink } = await setUp();
    const link = await newLink();

    const replies = await Promise.all([1, 2].map(() => browserAt(api).call('POST', '/v1/session', { link })));

    expect(replies.map(({ body }) => body.code ?? body.caller.name).sort()).toEqual(['ann@laptop', 'link-used']);
    const records = await listAuditRecords(host.table, { limit: 9 });
    expect(records.filter(({ action }) => action === 'console sign-in')).toMatchObject([
      { actor: expect.stringMatching(/^ann@laptop \(link_[a-z]+\)$/) },
    ]);
  });

  it('is no cookie, and expires', async () => {
    const { clock, browser, signIn, newLink } = await setUp();
    const link = await newLink();
    for (const token of [link, link.replace('all', 'als')]) {
      browser.jar.set('__Host-authline-session', token);
      expect(await browser.caller()).toBeNull();
    }
    clock.ms += 15 * 60_000;

    expect((await signIn({ link })).body.code).toBe('link-used');
  });
});

describe('a request from another site', async () => {
  const { api, browser, signIn, open } = await setUp('localhost:8580');
  await signIn({ key: api.key });
  const oldBrowser = (origin) => ({ 'sec-fetch-site': undefined, origin });

  it.each([
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site', origin: 'http://localhost:3000' },
    { 'x-authline-console': undefined },
    oldBrowser('http://localhost:3000'),
    oldBrowser('null'),
  ])('can neither write, sign in nor sign out with %j', async (headers) => {
    const signOut = await browser.call('DELETE', '/v1/session', undefined, headers);

    for (const { body } of [await open(headers), await signIn({ key: api.key }, headers), signOut]) {
      expect(body).toMatchObject({ status: 403, code: 'cross-site-request' });
    }
  });

  it("cannot read either, while the console's own requests and bearer keys pass", async () => {
    const elsewhere = { 'sec-fetch-site': 'same-site', 'x-authline-console': undefined };

    expect((await browser.call('GET', '/v1/me', undefined, elsewhere)).status).toBe(403);
    expect((await browser.call('GET', '/v1/me', undefined, { 'x-authline-console': undefined })).status).toBe(200);
    expect((await open(oldBrowser('http://localhost:8580'))).status).toBe(201);
    expect((await open({ ...elsewhere, authorization: `Bearer ${api.key}` })).status).toBe(201);
  });
});
