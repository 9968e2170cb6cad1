import { once } from 'node:events';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { createClient } from '../../exports/client.ts';
import { startTestHost } from '../../exports/testing.ts';
import { listen } from '../../infra/local/ports.ts';
import { startDev } from '../support/host.ts';

let host;
beforeAll(async () => {
  host = await startTestHost();
});
afterAll(() => host?.stop());

const dataOf = async (call) => {
  const { data, error } = await call;
  expect(error).toBeUndefined();
  return data;
};

it('issues, funds, finds and spends a card through both functions and the real edge', async () => {
  const { GET, POST } = host.client;
  const account = await dataOf(POST('/v1/accounts', { body: { currency: 'USD' } }));
  const params = { path: { id: account.id }, header: { 'Idempotency-Key': 'first' } };
  const credit = () => POST('/v1/accounts/{id}/credits', { params, body: { amountMinor: '5000', reference: 'a' } });
  const [first, second] = await Promise.all([dataOf(credit()), dataOf(credit())]);
  expect(second).toEqual(first);

  const card = await dataOf(
    POST('/v1/cards', { body: { product: 'visa-debit', accountId: account.id, type: 'virtual' } }),
  );
  const { pan } = await dataOf(POST('/v1/cards/{id}/reveal', { params: { path: { id: card.id } } }));
  expect((await dataOf(POST('/v1/cards/search', { body: { pan } }))).id).toBe(card.id);

  const hold = await dataOf(POST('/v1/simulate/hold', { body: { cardId: card.id, amountMinor: '2000' } }));
  await host.run('simulate', 'completion', hold.transactionId, '--amount-minor', '1250');
  const { id } = await dataOf(GET('/v1/transactions/{id}', { params: { path: { id: hold.transactionId } } }));
  expect(id).toBe(hold.transactionId);
  expect(await dataOf(GET('/v1/accounts/{id}', { params }))).toMatchObject({
    ledgerMinor: '3750',
    availableMinor: '3750',
  });
});

it('takes a file that is larger than any other body may be', async () => {
  const body = `pan,expiry,currency,product,balance\n4000008583999987,12/49,USD,visa-debit,0${`\n${' '.repeat(1_000)},,,,`.repeat(300)}`;

  expect(await dataOf(host.client.POST('/v1/cards/import', { body }))).toMatchObject({ added: 1 });
  const { error } = await host.client.POST('/v1/cards/import', { body: new Uint8Array(7_000_000) });
  expect(error).toMatchObject({ status: 413, code: 'body-too-large' });
});

it('serves a key that a command made, until a command revokes it', async () => {
  const { id, key } = JSON.parse(await host.run('api-keys', 'create', '--name', 'app', '--role', 'viewer', '--json'));
  const me = () => createClient({ url: host.apiUrl, key }).GET('/v1/me');
  expect((await me()).data).toMatchObject({ id, role: 'viewer', reveal: false });

  expect(await host.run('api-keys', 'revoke', id)).toContain('revoked');

  expect((await me()).error.status).toBe(401);
});

it.each([
  ['localhost:1', 200],
  ['localhost.example.com', 403],
  ['example.com', 403],
])('answers a request for the host %s with %i', async (name, status) => {
  const [response] = await once(request(`${host.apiUrl}/openapi.json`, { headers: { host: name } }).end(), 'response');

  expect(response.resume().statusCode).toBe(status);
});

it('answers a URL that is too long with a problem', async () => {
  const { error } = await host.client.GET('/v1/cards', { params: { query: { cursor: 'x'.repeat(100_000) } } });

  expect(error).toMatchObject({ status: 400, code: 'invalid-request' });
});

it('does not start on an --api-port that is taken', async () => {
  const squatter = createServer();
  const port = await listen(squatter, 0);
  onTestFinished(() => void squatter.close());

  await expect(startDev({ args: ['--api-port', `${port}`] })).rejects.toThrow('choose another with --api-port');
});
