import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { listen } from '../../infra/local/ports.ts';
import { newSigningSecret } from '../../shared/platform/http/signature.ts';
import { patientConfig } from '../support/config.ts';
import { examples, root } from '../support/docs.ts';
import { startDev } from '../support/host.ts';
import { newPan, purchase } from '../support/messages.ts';
import { connectTerminal } from '../support/terminal.ts';

const env = { DECISION_SECRET: newSigningSecret(), OTHER_SECRET: newSigningSecret() };
const pans = { manual: newPan(), forged: newPan(), slow: newPan(), plain: newPan() };
const waiting = [];
const slow = createServer((_request, response) => waiting.push(response));
let service;
let dev;
let terminal;

beforeAll(async () => {
  const [[, code]] = examples('js service');
  service = spawn(process.execPath, ['--input-type=module', '-e', code], { cwd: root, env: { ...env, PORT: '0' } });
  const [port] = /\d+/.exec(`${await once(service.stdout, 'data')}`);
  const asking = (at, variable = 'DECISION_SECRET') => ({
    decision: { url: `http://127.0.0.1:${at}`, secret: { env: variable }, timeoutMs: 10_000 },
  });
  const products = {
    manual: asking(port),
    forged: asking(port, 'OTHER_SECRET'),
    slow: asking(await listen(slow, 0)),
    plain: {},
  };
  dev = await startDev({ config: { ...patientConfig, products: { ...patientConfig.products, ...products } }, env });
  const rows = Object.entries(pans).map(([product, pan]) => `${pan},12/49,USD,100.00,${product}`);
  await dev.importCards(['pan,expiry,currency,balance,product', ...rows].join('\n'));
  terminal = await connectTerminal(dev.port);
});
afterAll(async () => {
  service?.kill();
  slow.close();
  slow.closeAllConnections();
  terminal?.close();
  await dev?.stop();
});

it("follows the manual's service, which believes only its own secret", async () => {
  const { manual, forged } = pans;
  const sales = [
    purchase(manual, 1_000),
    purchase(manual, 100, { 18: '7995' }),
    purchase(manual, 5_001),
    purchase(forged, 100),
  ];

  expect(await Promise.all(sales.map((sale) => terminal.code(sale)))).toEqual(['00', '57', '61', '91']);
  expect(await terminal.balances(manual)).toEqual({ ledger: 9_000, available: 9_000 });
  for (const secret of Object.values(env)) expect(dev.logs()).not.toContain(secret);
});

it('answers other requests while many wait for a slow service', async () => {
  const pending = [];
  // One at a time, so that each is a batch of its own.
  while (pending.length < 12) {
    pending.push(terminal.code(purchase(pans.slow, 100)));
    await vi.waitUntil(() => waiting.length === pending.length, { timeout: 60_000, interval: 5 });
  }

  expect(await terminal.code(purchase(pans.plain, 100))).toBe('00');
  for (const response of waiting) response.end('{"decision":"approve"}');
  expect(await Promise.all(pending)).toEqual(Array(12).fill('00'));
});
