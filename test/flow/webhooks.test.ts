import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { patientConfig } from '../support/config.ts';
import { startDev } from '../support/host.ts';

const patiently = { timeout: 60_000, interval: 100 };
const received = [];
let dev = null;

// `/stuck` never answers, and `/app` refuses its first request.
const server = createServer(async (request, response) => {
  received.push({ path: request.url, headers: request.headers, body: await text(request) });
  if (request.url === '/app') response.writeHead(requestsTo('/app').length === 1 ? 500 : 204).end();
});
const requestsTo = (wanted) => received.filter(({ path }) => path === wanted);

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  dev = await startDev({ config: patientConfig });
});
afterAll(async () => {
  await dev?.stop();
  server.close().closeAllConnections();
});

async function json(...args) {
  const { code, stdout, stderr } = await dev.cli([...args, '--json']);
  expect([code, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

it('posts events that the standardwebhooks package verifies, through a failure, a crash and a rotation', async () => {
  const subscribe = (path) => json('webhooks', 'create', '--url', `http://127.0.0.1:${server.address().port}${path}`);
  const [app] = await Promise.all([subscribe('/app'), subscribe('/stuck')]);
  const verified = ({ secret }, { body, headers }) => new Webhook(secret).verify(body, headers);
  const firstOf = (type) =>
    vi.waitUntil(() => requestsTo('/app').find(({ body }) => JSON.parse(body).type === type), patiently);

  expect((await dev.cli(['send', 'purchase'])).code).toBe(0);
  const first = await firstOf('transaction.authorization');
  const { data } = verified(app, first);
  expect(data).toMatchObject({ event: 'authorization', result: 'approved' });

  await dev.kill(['functions']);
  const retry = await vi.waitUntil(() => requestsTo('/app')[1], patiently);
  expect([verified(app, retry).data, retry.headers['webhook-id']]).toEqual([data, first.headers['webhook-id']]);

  const rotated = await json('webhooks', 'rotate-secret', app.id);
  await json('cards', 'block', data.cardId);
  const frozen = await firstOf('card.frozen');
  for (const signer of [app, rotated]) expect(verified(signer, frozen).data.cardId).toBe(data.cardId);

  expect(requestsTo('/stuck').length).toBeGreaterThan(0);
  const published = (await dev.cli(['events', 'take'])).stdout;
  expect([published.includes(data.id), published.includes('card.frozen')]).toEqual([true, false]);
  for (const { secret } of [app, rotated]) expect(dev.logs()).not.toContain(secret.slice(6));
});
