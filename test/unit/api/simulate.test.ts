import { describe, expect, it } from 'vitest';
import { sampleCards } from '../../../cli/demo/cards.ts';
import { samplesOf } from '../../../cli/demo/samples.ts';
import { dialects } from '../../../shared/dialects/registry.ts';
import { apiOf } from '../../support/api.ts';
import { demoPeer } from '../../support/demo-peer.ts';

const { pan } = sampleCards.visa;

async function simulator(dialect, more = {}) {
  const host = await demoPeer(dialect);
  const dialEdge = async () => ({ link: 'demo', peer: host.peer, close() {} });
  const api = await apiOf(host, { dialEdge, ...more });
  const play = async (kind, body) => (await api.post(`/v1/simulate/${kind}`, body)).body;
  const spent = async () => Object.values(await host.balances(pan)).map((minor) => 1_000_000 - minor);
  return { host, api, play, spent };
}

describe.each(dialects.map(({ name }) => name))('a simulation in %s', (name) => {
  it('buys and reverses, and holds and completes or says that the dialect cannot', async () => {
    const { host, play, spent } = await simulator(name);

    const { transactionId, result } = await play('purchase', { pan, amountMinor: '1250' });
    expect([result, (await spent())[1]]).toEqual(['approved', 1_250]);
    await play('reversal', { transactionId });
    expect(await spent()).toEqual([0, 0]);

    const hold = await play('hold', { cardId: host.vault.cardId(pan), amountMinor: '900' });
    const completed = hold.code
      ? hold
      : await play('completion', { transactionId: hold.transactionId, amountMinor: '800' });
    if (samplesOf(host.dialect).includes('completion')) expect((await spent())[1]).toBe(800);
    else expect(completed.code).toBe('not-in-dialect');
    expect(await host.differences()).toEqual([]);
  });
});

it('refunds, reverses a completion, and completes nothing but an approved hold, once', async () => {
  const { play, spent } = await simulator('iso87-ascii');
  const idOf = async (kind, amountMinor) => ({ transactionId: (await play(kind, { pan, amountMinor })).transactionId });
  const [refund, hold, declined] = [
    await idOf('refund', '5'),
    await idOf('hold', '70'),
    await idOf('hold', '99999999'),
  ];

  await play('completion', hold);
  expect(await spent()).toEqual([65, 65]);
  const refused = [];
  for (const each of [refund, hold, declined, { transactionId: 'x' }])
    refused.push((await play('completion', each)).code);
  expect(refused).toEqual(['not-a-hold', 'not-a-hold', 'not-approved', 'transaction-not-found']);
  await play('reversal', hold);
  expect(await spent()).toEqual([-5, 65]);
  await play('reversal', hold);
  expect(await spent()).toEqual([-5, -5]);
});

it('reports a decline as a result, and stores no card number', async () => {
  const { host, play } = await simulator('iso87-ascii');
  const unknown = '4000008583999987';

  expect(await play('purchase', { pan: unknown, amountMinor: '1' })).toMatchObject({ responseCode: '14' });
  expect(JSON.stringify(await Array.fromAsync(host.table.scan(['simulation', 'change'])))).not.toContain(unknown);
  const abroad = { pan: await host.addCard(100), amountMinor: '1', currency: 'EUR' };
  expect(await play('purchase', abroad)).toMatchObject({ responseCode: '57', result: 'unsupported-currency' });
  expect((await play('purchase', { amountMinor: '1' })).path).toBe('cardId');
  expect((await play('purchase', { cardId: 'x', amountMinor: '1' })).code).toBe('card-not-found');
});

it.each([
  ['not-a-demo', { config: { demo: false } }],
  ['edge-unreachable', { dialEdge: undefined }],
  ['edge-unreachable', { dialEdge: () => Promise.reject(new Error('connection refused')) }],
])('is refused as %s', async (code, ports) => {
  expect((await (await simulator('iso87-ascii', ports)).play('purchase', { pan, amountMinor: '1' })).code).toBe(code);
});

it('is refused while the link is stopped', async () => {
  const { api, play } = await simulator('iso87-ascii');
  await api.post('/v1/links/demo/stop');

  expect(await play('purchase', { pan, amountMinor: '1' })).toMatchObject({ status: 409, code: 'link-stopped' });
});
