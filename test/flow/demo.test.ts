import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { SendMessageCommand } from '@aws-sdk/client-sqs';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { openHost } from '../../cli/host.ts';
import { tickBody } from '../../events/envelope.ts';
import { authline, cliPath } from '../support/cli.ts';
import { patientConfig } from '../support/config.ts';
import { examples } from '../support/docs.ts';
import { temporaryFolder } from '../support/host.ts';

const data = temporaryFolder();
const cli = (args, options) => authline([...args, '--data', data], options);
const json = async (...args) => JSON.parse((await cli([...args, '--json'])).stdout);
const send = (...args) => json('send', ...args);
let demo;
let printed = '';

beforeAll(async () => {
  const config = join(data, 'authline.json');
  writeFileSync(config, JSON.stringify(patientConfig));
  demo = spawn(process.execPath, [cliPath, 'demo', '--data', data, '--config', config]);
  await new Promise((resolve, reject) => {
    for (const stream of [demo.stdout, demo.stderr]) {
      stream.on('data', (text) => {
        printed += text;
        if (printed.includes('Still serving')) resolve();
      });
    }
    demo.on('close', () => reject(new Error(printed)));
  });
});

afterAll(async () => {
  if (demo.kill('SIGINT')) await once(demo, 'close');
  rmSync(data, { recursive: true, force: true, maxRetries: 5 });
});

it('decides its sample transactions, and prints no card number', () => {
  const codes = [...printed.matchAll(/\*\d{4} +(?:[\d.]+ USD +)?(\d\d) /g)].map(([, code]) => code);

  expect(codes.join(' ')).toBe('00 00 00 55 00 00 00 00 00 51 43 57 00');
  expect(printed).toContain('the card verified the ARPC and approves');
  expect(printed).toContain('9887.50 USD available');
  expect(printed).not.toMatch(/\d{13}/);
});

it('prints a link that signs in once, to a session that both functions accept', async () => {
  const [, url, link] = /^console (\S+)\/#link=(\S+)$/m.exec(printed);
  const headers = { 'x-authline-console': '1', origin: url };
  const signIn = () => fetch(`${url}/v1/session`, { method: 'POST', headers, body: JSON.stringify({ link }) });
  const [cookie] = (await signIn()).headers.getSetCookie()[0].split(';');
  const call = async (path, method?) => (await fetch(url + path, { method, headers: { ...headers, cookie } })).json();

  const { data: cards } = await call('/v1/cards?limit=1');

  expect((await call(`/v1/cards/${cards[0].id}/reveal`, 'POST')).pan).toMatch(/^\d{16}$/);
  expect((await signIn()).status).toBe(401);
  expect((await fetch(`${url}/cards`)).headers.get('content-security-policy')).toContain("script-src 'self';");
  expect((await json('console', '--role', 'viewer')).url).toContain(`${url}/#link=all_`);
});

it('issues a card, buys with it, and lists the purchase', async () => {
  const [, id] = /cards issue +([\w-]{24}),/.exec(printed);

  expect(printed).toMatch(/12\.50 USD: 00 Approved\n.*purchase of 12\.50 USD, settled\n.*37\.50 USD available/);
  expect((await json('cards', 'list')).data[0]).toMatchObject({ id, type: 'virtual', status: 'active' });
});

it('sends a sample as a chip card, and shows the reply masked with the meaning of its code', async () => {
  const [approved] = await send('chip', '--pin', '1234');
  const { stdout } = await cli(['send', 'chip', '--amount', '99999']);

  expect(approved).toMatchObject({ verdict: '00 Approved', reply: { fields: { 2: '400000******0018' } } });
  expect(stdout).toMatch(/51 Insufficient funds; the card verified the ARPC and declines\n$/);
});

it('sends a message given as JSON or as hex, even a malformed one', async () => {
  const echo = JSON.stringify({ mti: '0800', fields: { 7: '1221120000', 11: '000001', 70: '301' } });
  const hex = (await authline(['encode', '--dialect', 'iso87-ascii'], { stdin: echo })).stdout.trim();

  const verdicts = [await send(echo), await send(hex), await send(hex.slice(0, -2))].map(([{ verdict }]) => verdict);

  expect(verdicts).toEqual(['00 Approved', '00 Approved', '30 Format error']);
});

it.each(examples('python'))("approves the manual's client at %s", async (_where, code) => {
  const [, port] = /^ready .*:(\d+)/m.exec(printed);
  const usualAddress = '("127.0.0.1", 8583)';
  expect(code).toContain(usualAddress);

  const { stdout } = await promisify(execFile)('python3', ['-c', code.replace(usualAddress, `("127.0.0.1", ${port})`)]);

  const decoded = await authline(['decode', '--dialect', 'iso87-ascii', '--json', stdout]);
  expect(JSON.parse(decoded.stdout).fields[39]).toBe('00');
});

it.each([
  [['send', 'purchse'], 'no sample named "purchse"'],
  [['send', 'purchase', '--amount', '1.005'], '--amount: expected an amount in USD'],
  [['send', 'echo', '--link', 'other'], 'no link named other'],
  [['totals', '--day', 'monday'], '--day: "monday" is not a date'],
  [['trace', '--rrn', '404'], 'no such transaction'],
])('refuses %j with its cause', async (args, cause) => {
  expect(await cli(args)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(cause) });
});

it('lists a dead letter without taking it, and redrives it with an audit record', async () => {
  const { sqs, resources } = openHost({ data });
  await sqs.send(
    new SendMessageCommand({ QueueUrl: resources.queues['reversal-dead'], MessageBody: tickBody('expire-holds') }),
  );

  expect(await json('dead-letters')).toMatchObject([{ queue: 'reversal', type: 'tick' }]);
  expect(await json('dead-letters', 'redrive')).toEqual({ redriven: 1 });

  expect(await json('dead-letters', 'list')).toEqual([]);
  expect(await json('changes', '--subject', 'reversal')).toMatchObject([{ action: 'dead-letters redrive' }]);
});

it('sends a load at a rate, and accounts for every request', async () => {
  const flags = ['--rate', '20', '--seconds', '1', '--cards', '5', '--timeout', '120000', '--json'];

  const { verdicts, histogram } = JSON.parse((await cli(['load', ...flags])).stdout);

  expect(verdicts).toEqual({ '00 Approved': 20 });
  expect(histogram.reduce((sum, { count }) => sum + count, 0)).toBe(20);
  expect(await json('changes', '--subject', 'test cards')).toMatchObject([{ action: 'load', detail: { cards: 5 } }]);
});

it('leaves an audit record of taking published events', async () => {
  await vi.waitUntil(async () => (await cli(['events', 'take', '--limit', '1'])).stdout, { timeout: 120_000 });

  expect(await json('changes', '--subject', 'published')).toMatchObject([{ action: 'events take' }]);
});

it('closes the business day by hand, and only once if the day is named', async () => {
  const [{ day }] = await json('totals');

  const closed = await json('cutover', '--day', day);

  expect(closed).toMatchObject({ link: 'demo', closedDay: day, changed: true });
  expect((await cli(['cutover', '--day', day])).stdout).toBe(
    `demo: ${day} had ended already, and ${closed.openDay} is open.\n`,
  );
  expect((await send('purchase'))[0].reply.fields[15]).toBe(closed.openDay.slice(5).replace('-', ''));
});
