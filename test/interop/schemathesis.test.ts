import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { pythonWith } from '../../infra/tools/python.ts';
import { ipmFile, presentment } from '../support/clearing-files.ts';
import { patientConfig, patientLink } from '../support/config.ts';
import { startDev } from '../support/host.ts';
import { httpApiOf } from '../support/http-api.ts';
import { loopbackServer } from '../support/loopback-server.ts';
import { newPan } from '../support/messages.ts';
import { scratchFolder } from '../support/scratch.ts';

const isShort = process.env.AUTHLINE_SCHEMATHESIS === undefined;
const flags = (process.env.AUTHLINE_SCHEMATHESIS ?? '--seed 1 --phases fuzzing --max-examples 3').split(' ');
const config = { ...patientConfig, links: { demo: patientLink, spare: patientLink } };
const here = (name) => join(import.meta.dirname, name);

/** Makes one thing of each kind at least. Gives values for the properties that name them. */
async function furnish({ ok }, url) {
  const from = new Date(Date.now() - 60_000).toISOString();
  const webhooks = [await ok('POST', '/v1/webhooks', { url }), await ok('POST', '/v1/webhooks', { url })];
  for (const { id } of webhooks) {
    await ok('POST', `/v1/webhooks/${id}/test`);
    await ok('POST', `/v1/webhooks/${id}/replays`, { from });
  }
  const open = async () => (await ok('POST', '/v1/accounts', { currency: 'USD' })).id;
  const [toAccountId, accountId, product] = [await open(), await open(), 'visa-debit'];
  await ok('POST', `/v1/accounts/${accountId}/credits`, { amountMinor: '900000000000', reference: 'opening' });
  const { id: cardId } = await ok('POST', '/v1/cards', { product, accountId, type: 'virtual' });
  const { transactionId } = await ok('POST', '/v1/simulate/hold', { cardId, amountMinor: '100' });
  const sale = await ok('POST', '/v1/simulate/purchase', { cardId, amountMinor: '100' });
  await ok('POST', '/v1/disputes', { transactionId: sale.transactionId, reason: 'fraud' });
  await ok('POST', '/v1/links/demo/terminals', {
    terminalId: 'TERM0009',
    merchantId: 'SHOP00000000009',
    currency: 'USD',
  });
  await ok('POST', `/v1/cards/${cardId}/scripts`, { command: 'unblock-pin' });
  await ok('POST', '/v1/event-resends', { from });
  for (const job of ['audits', 'ledger-reports']) await ok('POST', `/v1/${job}`);
  await ok('POST', '/v1/backtests', { cardId });
  await ok('POST', '/v1/api-keys', { name: 'spare', role: 'viewer' });
  await ok('POST', '/v1/clearing-files?link=demo', await ipmFile([presentment(newPan(), 100)]));
  await vi.waitUntil(async () => (await ok('GET', '/v1/suspense-items')).data.length > 0, 60_000);
  const { pan } = await ok('POST', `/v1/cards/${cardId}/reveal`);
  await ok('POST', '/v1/members/5-1-1/accounts', { pan, account: 'CHQ/1', name: 'Ann' });
  return { accountId, toAccountId, product, cardId, pan, transactionId, currency: 'USD', link: 'demo' };
}

/** The values that a path's parameters can have, from the lists above it. */
async function parametersOf(api, path) {
  const [, list, name] = /^(.*)\/\{(\w+)\}/.exec(path) ?? [];
  if (!list) return [{}];
  const found = [];
  for (const outer of await parametersOf(api, list)) {
    const { body } = await api.call(
      'GET',
      list.replace(/\{(\w+)\}/g, (_, each) => outer[each]),
    );
    const values = (body.data ?? [])
      .map((item) => item[name] ?? item.id ?? item.name)
      .filter((id) => id && id !== api.id);
    // What has no list is numbered from one.
    found.push(...(body.data ? values : ['1']).map((value) => ({ ...outer, [name]: value })));
  }
  return found;
}

/** The properties of requests that look as if the host might call what they name. */
function addressesIn({ paths, components }) {
  const names = new Set();
  const seen = new Set();
  function visit(value) {
    if (typeof value !== 'object' || value === null || seen.has(value)) return;
    seen.add(value);
    if (value.$ref) visit(components.schemas[value.$ref.split('/').at(-1)]);
    for (const name of [...Object.keys(value.properties ?? {}), value.in ? value.name : '']) names.add(name);
    Object.values(value).forEach(visit);
  }
  for (const { parameters, requestBody } of Object.values(paths).flatMap(Object.values))
    visit([parameters, requestBody]);
  return [...names].filter((name) => /ur[li]s?$|host|endpoint/i.test(name));
}

it('gives Schemathesis no 500, and no reply that departs from the OpenAPI document', {
  timeout: 3_600_000,
}, async () => {
  const [python, dev] = await Promise.all([pythonWith(['schemathesis==4.32.5']), startDev({ config })]);
  onTestFinished(() => dev.stop());
  const { url } = await loopbackServer((response) => response.end());
  const api = await httpApiOf(dev);
  const document = await api.ok('GET', '/openapi.json');
  // The hook replaces this property. It must learn of any other before Schemathesis may run.
  expect(addressesIn(document)).toEqual(['url']);
  const properties = await furnish(api, url);
  const templates = Object.keys(document.paths).filter((path) => path.includes('{'));
  const paths = Object.fromEntries(
    await Promise.all(templates.map(async (path) => [path, await parametersOf(api, path)])),
  );
  const files = { '/v1/cards/import': `pan,expiry,currency,balance,product\n${newPan()},12/49,USD,1.00,visa-debit` };

  const spared = { '/v1/api-keys/{id}/revoke': api.id, '/v1/links/{link}/stop': 'demo' };

  const cwd = scratchFolder();
  const env = {
    PATH: process.env.PATH,
    SCHEMATHESIS_HOOKS: here('schemathesis_hooks.py'),
    AUTHLINE_GIVEN: JSON.stringify({ api: api.url, url, spared, properties, paths, files }),
  };
  const run = ['run', `${api.url}/openapi.json`, '--header', `Authorization: Bearer ${api.key}`, '--checks', 'all'];
  // Its wrong keys would soon be throttled. test/unit/api/access.test.ts calls every route without a key.
  const excluded = ['--exclude-checks', 'ignored_auth'];
  const patient = ['--suppress-health-check', 'all', '--request-timeout', '120', '--max-redirects', '0', '--no-shrink'];
  const args = [
    '-m',
    'schemathesis.cli',
    '--config-file',
    here('schemathesis.toml'),
    ...run,
    ...excluded,
    ...patient,
    ...flags,
  ];
  const { error, output } = await new Promise((resolve) => {
    execFile(python, args, { cwd, env, maxBuffer: 2 ** 28 }, (error, out, err) =>
      resolve({ error, output: out + err }),
    );
  });

  if (!isShort) console.log(output);
  const faults = dev.logs().match(/.*api-request-failed.*/g) ?? [];
  expect([error?.code, faults], output).toEqual([undefined, []]);
  const succeeded = new Set(readFileSync(join(cwd, 'replies.txt'), 'utf8').match(/(?<=^2\d\d ).*/gm));
  const operations = Object.values(document.paths).flatMap(Object.keys).length;
  if (!isShort) console.log(`${succeeded.size} of ${operations} operations succeeded at least once`);
  expect(succeeded.size).toBeGreaterThan(operations / 2);
  const webhooks = (await api.ok('GET', '/v1/webhooks?limit=1000')).data;
  expect(new Set(webhooks.map((webhook) => webhook.url))).toEqual(new Set([url]));
});
