import { hkdfSync } from 'node:crypto';
import { deserialize } from 'node:v8';
import { inflateRawSync } from 'node:zlib';
import { expect, it, onTestFinished, vi } from 'vitest';
import { routes } from '../../api/routes.ts';
import { openHost } from '../../cli/host.ts';
import { testPinBlock } from '../../shared/emv/test-card.ts';
import { demoKeys } from '../../shared/hsm/key-store/demo-keys.ts';
import { toJson } from '../../shared/model/money.ts';
import { newSigningSecret } from '../../shared/platform/http/signature.ts';
import { decrypt } from '../../shared/platform/kms/gcm.ts';
import { ipmFile, presentment } from '../support/clearing-files.ts';
import { patientConfig } from '../support/config.ts';
import { startDev } from '../support/host.ts';
import { httpApiOf } from '../support/http-api.ts';
import { everythingIn, holding, placesOf } from '../support/leaks.ts';
import { loopbackServer } from '../support/loopback-server.ts';
import { purchase } from '../support/messages.ts';
import { connectTerminal } from '../support/terminal.ts';

const pin = '739184620537';
/** No one can tell it from a name, so a problem may repeat it to the caller who put it into a path. */
const pinInPath = '582046193728';
const [importedPan, unknownPan] = ['4000028391746255', '4000027465019384'];
const grouped = (pan) => pan.replace(/\d{4}\B/g, '$& ');

/** Sound requests whose text is stored. */
function requestsWithText({ cardId, accountId, otherId, transactionId, url }) {
  const rule = { id: 'one', when: { merchants: ['SHOP'], tokenRequestors: ['1'] }, maxAmount: '9000' };
  const ruleSet = { $schema: 'rules.json', rules: [{ ...rule, declineWith: { dialect: 'fis', code: '05' } }] };
  const [labels, order] = [
    { name: 'Ada', memo: 'first' },
    { amountMinor: '1', reference: 'first' },
  ];
  const address = { postalCode: 'N1 9GU', street: '90 York Way' };
  const shop = { name: 'Shop', address: 'Road', city: 'Town', serial: 'S1' };
  const terminal = { terminalId: 'TERM0001', merchantId: 'SHOP00000000001', currency: 'USD', ...shop };
  const owners = [`cards/${cardId}`, `accounts/${accountId}`];
  return [
    ['POST', '/v1/accounts', { currency: 'USD', ...labels }],
    ['PATCH', `/v1/accounts/${accountId}`, labels],
    ['POST', `/v1/accounts/${accountId}/credits`, order],
    ['POST', `/v1/accounts/${accountId}/debits`, order],
    ['POST', `/v1/accounts/${accountId}/transfers`, { ...order, toAccountId: otherId }],
    [
      'POST',
      '/v1/cards',
      { product: 'asking', type: 'merchant-locked', merchantId: 'M', accountId, address, ...labels },
    ],
    ['PATCH', `/v1/cards/${cardId}`, { ...labels, address }],
    ...owners.flatMap((owner) => ['', '/shadow'].map((draft) => ['PUT', `/v1/${owner}/rules${draft}`, ruleSet])),
    ['POST', '/v1/backtests', { cardId, ruleSet }],
    ['POST', '/v1/disputes', { transactionId, reason: 'fraud', amountMinor: '1', note: 'Lost', reference: 'case' }],
    ['POST', '/v1/links/demo/terminals', terminal],
    ['POST', '/v1/api-keys', { name: 'app', role: 'viewer' }],
    ['POST', '/v1/webhooks', { url, eventTypes: ['card.frozen'], description: 'ours' }],
  ];
}

/** Copies of a value, each with the text in place of one string, or after it. A URL keeps its host. */
function withStray(value, text) {
  if (typeof value === 'string') return value.startsWith('http') ? [`${value}/${text}`] : [text, `${value}-${text}`];
  return Object.entries(value).flatMap(([name, each]) =>
    withStray(each, text).map((changed) => Object.assign(structuredClone(value), { [name]: changed })),
  );
}

/** What the caller's key opens of the results that are kept under these idempotency keys. */
async function storedResults(table, apiKey, idempotencyKeys) {
  const items = await Array.fromAsync(table.scan(['api-request']));
  const derive = (key, use) => Buffer.from(hkdfSync('sha256', apiKey, key, use, 32));
  const keys = new Map(
    idempotencyKeys.map((key) => [`api-request#${derive(key, 'address').toString('base64url')}`, key]),
  );
  return items.flatMap(({ pk, reply, fingerprint }) =>
    reply ? deserialize(inflateRawSync(decrypt(derive(keys.get(pk), 'results'), reply, fingerprint))) : [],
  );
}

it('leaves no PAN or PIN in a reply, a stored result, a record, a log, a webhook or a decision request', async () => {
  const server = await loopbackServer((response) => response.end('{"decision":"approve"}'));
  const decision = { url: `${server.url}/decide`, secret: { env: 'SECRET' }, timeoutMs: 10_000 };
  const asking = { ...patientConfig.products['visa-debit'], panPrefixes: ['400009'], decision };
  const config = { ...patientConfig, products: { ...patientConfig.products, asking } };
  const dev = await startDev({ config, env: { SECRET: newSigningSecret() } });
  onTestFinished(() => dev.stop());
  const api = await httpApiOf(dev);
  const [replies, keys] = [[], []];

  /** Every POST has an idempotency key, so that its result is stored. */
  async function call(method, path, body?, key = `${keys.length}`) {
    keys.push(key);
    const reply = await api.call(method, path, body, { 'idempotency-key': key });
    expect.soft(reply.status, `${method} ${path}`).not.toBe(500);
    if (!/\/(reveal|personalization)$/.test(path) || reply.status !== 200) replies.push(reply.text);
    return reply;
  }
  async function ok(...request) {
    const { status, text, body } = await call(...request);
    expect.soft(status, text).toBeLessThan(300);
    return body;
  }

  // Where card data belongs.
  const url = `${server.url}/hooks`;
  await ok('POST', '/v1/webhooks', { url });
  const open = async () => (await ok('POST', '/v1/accounts', { currency: 'USD' })).id;
  const [accountId, otherId] = [await open(), await open()];
  await ok('POST', `/v1/accounts/${accountId}/credits`, { amountMinor: '100000', reference: 'opening' });
  const { id: cardId } = await ok('POST', '/v1/cards', { product: 'asking', accountId, type: 'physical' });
  await ok('POST', `/v1/cards/${cardId}/activate`);
  const { pan, expiry } = await ok('POST', `/v1/cards/${cardId}/reveal`);
  const { track2 } = await ok('POST', `/v1/cards/${cardId}/personalization`);
  const pinBlock = testPinBlock(pan, pin, demoKeys.zonePin.hex);
  for (const body of [{ pinBlock }, { pin }]) await ok('POST', `/v1/cards/${cardId}/pin`, body);
  await ok('POST', '/v1/cards/search', { pan });
  const csv = (row) => `pan,expiry,currency,balance,product,account\n${row}`;
  await ok('POST', '/v1/cards/import', csv(`${importedPan},12/49,USD,1.00,asking,`));
  const { transactionId } = await ok('POST', '/v1/simulate/purchase', { pan, amountMinor: '5000' });
  await ok('POST', '/v1/simulate/purchase', { pan: unknownPan, amountMinor: '100' });
  await ok('POST', '/v1/clearing-files', await ipmFile([presentment(pan, 100), presentment(unknownPan, 100)]));
  const terminal = await connectTerminal(dev.port);
  onTestFinished(() => terminal.close());
  const swiped = { 14: expiry.slice(2).replace('-', ''), 22: '901', 35: track2, 52: pinBlock };
  expect.soft(await terminal.code(purchase(pan, 100, { ...swiped, 43: `PAID BY ${pan}`.padEnd(40) }))).toBe('00');

  // Where it does not. The host cannot tell a PIN or another issuer's number from a reference, so text gets only its own.
  for (const [method, path, body] of requestsWithText({ cardId, accountId, otherId, transactionId, url })) {
    for (const stray of [...withStray(body, pan), ...withStray(body, grouped(pan))]) await call(method, path, stray);
    await ok(method, path, body);
  }
  const all = `${pan}_${unknownPan}_${pin}`;
  for (const { method, path, query, body, upload } of routes) {
    const [verb, plain] = [method.toUpperCase(), path.replace('{link}', 'demo').replace(/\{\w+\}/g, 'none')];
    for (const text of path.includes('{') ? [pan, `${unknownPan}_${pinInPath}`] : [])
      await call(verb, path.replace(/\{\w+\}/g, text));
    for (const name of Object.keys(query?.shape ?? {})) await call(verb, `${plain}?${name}=${pan}`);
    if (body || upload)
      for (const text of [`{"pin":"${all}`, `{"pin":${all}}`, `{"${pan}":1}`]) await call(verb, plain, text);
  }
  for (const text of [pan, unknownPan, pin]) {
    for (const path of [`/${text}`, `/v1/${text}`, `/v1/cards?cursor=${text}`, `/v1/cards?pin=${text}`])
      await call('GET', path);
    await ok('POST', `/v1/cards/${cardId}/pin`, { pin }, text);
    await call('POST', `/v1/cards/${cardId}/pin`, { pin: `${text}x`, pinBlock: text });
    await call('POST', '/v1/cards/import', csv(`${importedPan},${text},${text},${text}x,${text},${pan}`));
    replies.push((await api.call('GET', '/v1/me', undefined, { authorization: `Bearer ${text}` })).text);
  }

  await ok('POST', `/v1/cards/${cardId}/replace`);
  const heardAt = (path) =>
    server.heard
      .filter((each) => each.url === path)
      .map(toJson)
      .join();
  await vi.waitUntil(
    () => ['card.replaced', 'transaction.clearing'].every((type) => heardAt('/hooks').includes(type)),
    60_000,
  );
  for (const { path } of routes.filter(({ method, path }) => method === 'get' && !path.includes('{')))
    await call('GET', path);
  const { sqs, table } = openHost({ data: dev.dataDir });
  const outside = {
    replies: replies.join(),
    'stored results': toJson(await storedResults(table, api.key, keys)),
    'audit records': toJson(await api.ok('GET', '/v1/audit-records?limit=1000')),
    webhooks: toJson(server.heard.filter((each) => each.url !== '/decide')),
    'decision requests': heardAt('/decide'),
  };
  const places = [...placesOf(outside), ...(await everythingIn(dev, sqs))];

  for (const [place, text] of Object.entries(outside)) expect.soft(text, place).toContain(cardId);
  for (const event of ['api-request', 'api-key-refused']) expect.soft(dev.logs()).toContain(event);
  expect.soft(holding(places, pinInPath).filter((place) => !['replies', 'stored results'].includes(place))).toEqual([]);
  const secrets = [pan, importedPan, unknownPan, pin, pinBlock, track2.split('=')[1]];
  const spelled = [grouped(pan), api.key].flatMap((text) =>
    places.filter(({ bytes }) => bytes.includes(text)).map(({ place }) => `${text} in ${place}`),
  );
  expect([
    ...secrets.flatMap((secret) => holding(places, secret).map((place) => `${secret} in ${place}`)),
    ...spelled,
  ]).toEqual([]);
});
