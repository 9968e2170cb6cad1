import { beforeAll, describe, expect, it } from 'vitest';
import { listTransactions } from '../../../../../shared/operations/transactions/list-transactions.ts';
import { apiOf } from '../../../../support/api.ts';
import { clearingOf } from '../../../../support/clearing.ts';
import { ipmFile, presentment } from '../../../../support/clearing-files.ts';
import { memoryTable } from '../../../../support/memory-table.ts';
import { completionOf, cutover, digits, hold, purchase, reversalOf } from '../../../../support/messages.ts';
import { rig } from './rig.ts';

const rrn = (number) => ({ 37: digits(number, 12) });
const idsOf = (transactions) => transactions.map(({ id }) => id);

describe('the list', () => {
  let [made, shared, all] = [];
  beforeAll(async () => {
    made = await rig();
    const { host, pan, card, send } = made;
    const lone = await host.addCard(10_000);
    shared = await host.addCard(10_000, { account: card.accountId });
    // The first card is alone on its account at first. A day ends after each round, one of them with no traffic.
    for (const [round, each] of [pan, lone, shared, pan].entries()) {
      const [held, sale] = [hold(each, 100, rrn(1)), purchase(each, 100, rrn(2))];
      await send(held, sale, hold(each, 100), purchase(each, 99_999, rrn(1)), purchase(each, 100, rrn(10 + round)));
      await send(completionOf(held, 90), reversalOf(sale), cutover(), ...(round === 1 ? [cutover()] : []));
      for (const _ of [1, 2, 3]) await host.send(purchase(each, 1));
      host.clock.nowMs += 3_600_000;
    }
    all = await made.list();
  });

  it('has every transaction, newest first, in pages of any size', async () => {
    expect(all).toHaveLength(32);
    expect(all.map(({ createdAt }) => createdAt)).toEqual(
      all
        .map(({ createdAt }) => createdAt)
        .sort()
        .reverse(),
    );
    const pages = await made.pages(listTransactions, { limit: 2 });
    expect(pages.flat()).toEqual(all);
    expect(pages.map((page) => page.length)).toEqual(Array(16).fill(2));
    await made.agrees();
  });

  it('takes any combination of filters', async () => {
    const timeOf = ({ createdAt }) => Date.parse(createdAt);
    const [fromMs, toMs] = [timeOf(all[28]), timeOf(all[4])];
    const choices = [
      ['cardId', [made.card.id], (each, id) => each.cardId === id],
      ['accountId', [made.card.accountId], (each, id) => each.accountId === id],
      ['status', ['pending', 'settled', 'declined'], (each, status) => each.status === status],
      ['rrn', ['1'], (each) => each.rrn === rrn(1)[37]],
      ['fromMs', [fromMs], (each) => timeOf(each) >= fromMs],
      ['toMs', [toMs], (each) => timeOf(each) < toMs],
    ];
    const cases = choices.reduce(
      (sofar, [name, values, keep]) =>
        sofar.flatMap(([filter, expected]) => [
          [filter, expected],
          ...values.map((value) => [{ ...filter, [name]: value }, expected.filter((each) => keep(each, value))]),
        ]),
      [[{}, all]],
    );
    expect(cases.filter(([, expected]) => expected.length > 0).length).toBeGreaterThan(100);
    for (const [filter, expected] of cases) {
      expect(idsOf(await made.list(filter, 5)), JSON.stringify(filter)).toEqual(idsOf(expected));
    }
  });

  it("takes a card's number, and finds nothing for what does not exist", async () => {
    expect(await made.list({ pan: shared })).toHaveLength(8);
    for (const filter of [{ cardId: 'none' }, { accountId: 'none' }, { rrn: '77' }, { rrn: '000' }, { toMs: -5 }]) {
      expect(await made.list(filter)).toEqual([]);
    }
  });

  it('is served by the API', async () => {
    const api = await (await apiOf(made.host)).as('viewer');
    const [newest] = JSON.parse(JSON.stringify(all));
    const { body } = await api.get(`/v1/transactions?limit=1&from=2026-12-21T13:00:00%2B01:00`);
    expect(body).toEqual({ data: [newest], nextCursor: expect.any(String) });
    expect((await api.get(`/v1/transactions/${newest.id}`)).body).toEqual(newest);

    const cursor = Buffer.from('["transactions","2026-13-45T00:00:00.000Z#x"]').toString('base64url');
    const refused = {
      [`/${'x'.repeat(24)}`]: 'transaction-not-found',
      '?status=open': 'invalid-input',
      [`?pan=${shared}`]: 'invalid-input',
      [`?cursor=${cursor}`]: 'invalid-cursor',
      '?from=2026-12-22T00:00:00Z&to=2026-12-21T00:00:00Z': 'invalid-period',
    };
    for (const [rest, code] of Object.entries(refused)) {
      expect((await api.get(`/v1/transactions${rest}`)).body.code).toBe(code);
    }
  });
});

it('finds a transaction by the RRN of a later message', async () => {
  const { pan, send, list, only } = await rig();
  const held = hold(pan, 100, rrn(5));
  await send(held, completionOf(held, 90, { fields: rrn(6) }));

  for (const number of ['5', '000000000006']) expect(await list({ rrn: number })).toEqual([await only()]);
});

it("lists a force post in its turn, though its file's day ended long before it was posted", async () => {
  const { host, pan, send, list, agrees } = await rig();
  const clearing = clearingOf(host);
  await clearing.accept(await ipmFile([presentment(pan, 200)]));
  await send(cutover(), purchase(pan, 100));
  host.clock.nowMs += 3_600_000;
  await clearing.drain();
  await send(purchase(pan, 300));

  expect((await list({}, 1)).map(({ postedMinor }) => postedMinor)).toEqual(['300', '200', '100']);
  await agrees();
});

it('reads no more for a page when there is five times as much', async () => {
  const inner = memoryTable();
  let reads = 0;
  const counting = (method) =>
    async function* (...given) {
      reads += 1;
      for await (const item of inner[method](...given)) {
        reads += 1;
        yield item;
      }
    };
  function get(keys) {
    reads += keys.length;
    return inner.get(keys);
  }
  const table = { ...inner, get, query: counting('query'), due: counting('due'), scan: undefined };
  const { host, pan, card, send, perform } = await rig({ table, link: { totalsShards: 2 } });
  const rare = await host.addCard(10_000, { account: card.accountId });
  await send(purchase(rare, 1, rrn(7)), hold(rare, 1), purchase(pan, 1));
  host.clock.nowMs += 3_600_000;
  const filters = [{}, { status: 'pending' }, { rrn: '7' }, { pan: rare }, { pan }, { toMs: host.clock.nowMs }];
  filters.push({ accountId: card.accountId }, { accountId: card.accountId, status: 'pending' });

  async function costsAfter(sales) {
    for (let sale = 0; sale < sales; sale += 1) {
      const held = hold(pan, 1);
      await send(purchase(pan, 1), held, completionOf(held, 1));
    }
    const costs = [];
    for (const filter of filters) {
      reads = 0;
      expect((await perform(listTransactions, { ...filter, limit: 5 })).data).not.toEqual([]);
      costs.push(reads);
    }
    return costs;
  }
  const [few, many] = [await costsAfter(10), await costsAfter(40)];
  for (const [index, cost] of many.entries())
    expect(cost, JSON.stringify(filters[index])).toBeLessThanOrEqual(few[index] + 2);
});

it('gives a short page with a cursor where a filter passes over very many', async () => {
  const { host, pan, card, send, pages } = await rig();
  await send(purchase(pan, 1));
  const declines = Array.from({ length: 520 }, () => purchase(pan, 99_999));
  await send(...declines);
  host.clock.nowMs += 1;

  const found = await pages(listTransactions, { accountId: card.accountId, status: 'settled', limit: 1 });
  expect(found).toMatchObject([[], [{ postedMinor: '1' }]]);
});
