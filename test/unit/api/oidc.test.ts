import { decodeJwt, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { OAuth2Server } from 'oauth2-mock-server';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { oidcFaults } from '../../../infra/pipeline/oidc.ts';
import { oidcSchema } from '../../../shared/config/oidc.ts';
import { listAuditRecords } from '../../../shared/platform/audit-records.ts';
import { apiOf } from '../../support/api.ts';
import { browserAt } from '../../support/browser.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

const provider = new OAuth2Server();
const { kid } = await provider.issuer.keys.generate('ES256');
await provider.start(0, '127.0.0.1');
const issuer = `http://127.0.0.1:${provider.address().port}`;
provider.issuer.url = issuer;
const { service } = provider;
afterAll(() => provider.stop());
afterEach(() => void service.removeAllListeners());

const secret = 'a secret: of 32 bytes or more, +%';
const settings = {
  issuer,
  clientId: 'console',
  clientSecret: { env: 'SECRET' },
  roles: { viewer: ['staff'], support: ['desk'], admin: ['ops'] },
  reveal: ['fraud'],
};
const seconds = () => Math.floor(Date.now() / 1_000);

/** The provider signs in whoever comes, and `claims` are laid over its own. */
async function setUp(claims = {}, more = {}) {
  const host = memoryPipeline();
  const config = { ...host.ports.config, api: { oidc: oidcSchema.parse({ ...settings, ...more }) } };
  const api = await apiOf(host, { config, reach: 'local', now: Date.now, oidcSecret: async () => secret });
  service.on('beforeTokenSigning', ({ payload }) =>
    Object.assign(payload, { email: 'ann@example.com', groups: ['staff', 'ops'], ...claims }),
  );
  const browser = browserAt(api);
  const navigate = (url, by = browser) => by.call('GET', url, undefined, { 'sec-fetch-site': 'cross-site' });

  /** Gives the URL that the provider sends the browser back to. */
  async function visitProvider(returnTo = '/', by = browser) {
    const { headers } = await navigate(`/v1/session/oidc?${new URLSearchParams({ returnTo })}`, by);
    return new URL((await fetch(headers.location, { redirect: 'manual' })).headers.get('location'));
  }
  const comeBack = async ({ pathname, search }) => (await navigate(pathname + search)).headers.location;
  const signIn = async (returnTo?) => comeBack(await visitProvider(returnTo));
  async function expectRefusal(location, code) {
    expect([await location, await browser.caller()]).toEqual([`/#sign-in-error=${code}`, null]);
    expect(await Array.fromAsync(host.table.scan(['session']))).toEqual([]);
  }
  return { host, api, browser, navigate, visitProvider, comeBack, signIn, expectRefusal };
}

describe('signing in through a provider', () => {
  it('proves the client and the browser, returns to the view, and names the person in audit records', async () => {
    const { host, browser, signIn } = await setUp();
    const seen = {};
    service.once('beforeAuthorizeRedirect', (_, { query }) => Object.assign(seen, { query }));
    service.once('beforeResponse', (_, { headers, body }) => Object.assign(seen, { headers, body }));
    expect((await browser.call('GET', '/v1/session')).body).toMatchObject({
      methods: ['key', 'link', 'oidc'],
      oidc: { url: '/v1/session/oidc' },
    });

    expect(await signIn('/cards?status=lost')).toBe('/cards?status=lost');

    const redirect_uri = 'https://console.example.com/v1/session/oidc/callback';
    expect(seen).toMatchObject({
      query: { redirect_uri, code_challenge_method: 'S256', scope: 'openid email profile' },
      body: { redirect_uri, code_verifier: expect.stringMatching(/^[\w-]{43}$/) },
      headers: { authorization: `Basic ${btoa(`console:${encodeURIComponent(secret)}`)}` },
    });
    expect([...browser.jar.keys()]).toEqual(['__Host-authline-session']);
    expect(await browser.caller()).toMatchObject({ role: 'admin', reveal: false, via: 'oidc' });
    const { id } = (await browser.call('POST', '/v1/accounts', { currency: 'USD' })).body;
    const [record] = await listAuditRecords(host.table, { limit: 1, subject: id });
    expect(record.actor).toBe('ann@example.com (oidc:johndoe)');
  });

  it('sends the secret in the body to a provider that takes it only there', async () => {
    const { signIn } = await setUp();
    let sent;
    service.on('beforeWellKnownOpenIdConfiguration', ({ body }) => {
      body.token_endpoint_auth_methods_supported = ['client_secret_post'];
    });
    service.once('beforeResponse', (_, { headers, body }) => {
      sent = [headers.authorization, body.client_secret];
    });

    expect([await signIn(), sent]).toEqual(['/', [undefined, secret]]);
  });

  it.each([
    ['groups', { groups: 'desk' }, { role: 'support', reveal: false }],
    ['groups', { groups: ['fraud', 'staff'] }, { role: 'viewer', reveal: true }],
    ['realm.roles', { realm: { roles: ['desk'] } }, { role: 'support' }],
    ['https://example.com/roles', { 'https://example.com/roles': ['staff'] }, { role: 'viewer' }],
    ['groups', { email_verified: false, name: 'A\nB' }, { name: 'A\\u000aB' }],
  ])('reads the claim %s of %j', async (claim, claims, caller) => {
    const { browser, signIn } = await setUp(claims, { claim });
    await signIn();

    expect(await browser.caller()).toMatchObject(caller);
  });

  it.each(['//example.org', '/\\example.org', 'https://example.org', '/\t/example.org', '/#link=a', '/v1/cards'])(
    'does not return to %j, whether the URL or the cookie says so',
    async (target) => {
      const { browser, signIn, visitProvider, comeBack } = await setUp();
      expect(await signIn(target)).toBe('/');

      const back = await visitProvider();
      const [seed] = browser.jar.get('__Host-authline-login').split('.');
      browser.jar.set('__Host-authline-login', `${seed}.${Buffer.from(target).toString('base64url')}`);
      expect(await comeBack(back)).toBe('/');
    },
  );
});

describe('nobody gets in', () => {
  it.each([[undefined], [[]], [['fraud']], ['stops'], [{ ops: true }]])('with the groups %j', async (groups) => {
    const { signIn, expectRefusal } = await setUp({ groups });

    await expectRefusal(signIn(), 'oidc-no-role');
  });

  it.each([
    ['another issuer', { iss: `${issuer}/other` }],
    ['another audience', { aud: 'other' }],
    ['two audiences', { aud: ['console', 'other'] }],
    ['another party', { azp: 'other' }],
    ['a past expiry', { exp: seconds() - 120 }],
    ['no expiry', { exp: undefined }],
    ['an old date', { iat: seconds() - 3_600 }],
    ['another nonce', { nonce: 'other' }],
    ['no nonce', { nonce: undefined }],
    ['no subject', { sub: '' }],
  ])('with a token that has %s', async (_, claims) => {
    const { signIn, expectRefusal } = await setUp(claims);

    await expectRefusal(signIn(), 'oidc-bad-token');
  });

  const signed = (claims, alg, key) => new SignJWT(claims).setProtectedHeader({ alg, kid }).sign(key);
  it.each([
    ['nothing', (claims) => new UnsecuredJWT(claims).encode()],
    ["the client's secret", (claims) => signed(claims, 'HS256', Buffer.from(secret))],
    ['another key', async (claims) => signed(claims, 'ES256', (await generateKeyPair('ES256')).privateKey)],
  ])('with the right claims, signed by %s', async (_, forge) => {
    const { visitProvider, comeBack, expectRefusal } = await setUp();
    let nonce;
    service.once('beforeAuthorizeRedirect', (_, { query }) => {
      nonce = query.nonce;
    });
    const back = await visitProvider();
    const own = decodeJwt(await provider.issuer.buildToken());
    const id_token = await forge({ ...own, sub: 'ann', aud: 'console', groups: ['ops'], nonce });
    service.once('beforeResponse', ({ body }) => Object.assign(body, { id_token }));

    await expectRefusal(comeBack(back), 'oidc-bad-token');
  });

  it.each([
    ['another state', 'oidc-state', (query) => query.set('state', 'other')],
    ['no state', 'oidc-state', (query) => query.delete('state')],
    ['no cookie', 'oidc-state', (_, jar) => jar.clear()],
    ['no code', 'oidc-refused', (query) => query.delete('code')],
    ['the name of another issuer', 'oidc-refused', (query) => query.set('iss', `${issuer}/other`)],
  ])('who comes back with %s', async (_, code, alter) => {
    const { browser, visitProvider, comeBack, expectRefusal } = await setUp();
    const back = await visitProvider();
    alter(back.searchParams, browser.jar);

    await expectRefusal(comeBack(back), code);
  });

  it("with another browser's code", async () => {
    const { api, visitProvider, comeBack, expectRefusal } = await setUp();
    const [own, others] = [await visitProvider(), await visitProvider('/', browserAt(api))];
    await expectRefusal(comeBack(others), 'oidc-state');

    own.searchParams.set('code', others.searchParams.get('code'));
    await expectRefusal(comeBack(own), 'oidc-refused');
  });

  it.each([{ issuer: `${issuer}/other` }, { authorization_endpoint: 'javascript:alert(1)' }, { jwks_uri: undefined }])(
    'if discovery says %j',
    async (metadata) => {
      const { navigate, expectRefusal } = await setUp();
      service.once('beforeWellKnownOpenIdConfiguration', ({ body }) => Object.assign(body, metadata));

      await expectRefusal((await navigate('/v1/session/oidc')).headers.location, 'oidc-unreachable');
    },
  );
});

it('is not there without a provider', async () =>
  expect((await browserAt(await apiOf(memoryPipeline())).call('GET', '/v1/session/oidc')).status).toBe(404));

it('needs a public issuer and a stored secret on a deployment', () =>
  expect(oidcFaults({ api: { oidc: settings } }).map((fault) => fault.split(':')[0])).toEqual([
    'api.oidc.issuer',
    'api.oidc.clientSecret.arn',
  ]));
