import { describe, expect, it } from 'vitest';
import { jobsStage } from '../../../functions/jobs/stage.ts';
import { apiOf } from '../../support/api.ts';
import { purchase } from '../../support/messages.ts';
import { company } from '../../support/rules.ts';

const cap = (maxAmount) => ({ rules: [{ id: 'cap', maxAmount }] });

async function served(settings?) {
  const world = await company(undefined, settings);
  const { host, pans } = world;
  // A product's rules are cached for as long as this.
  const api = await apiOf(host, { sleep: async (delayMs) => (host.clock.nowMs += delayMs) });
  const owners = {
    card: `/v1/cards/${host.vault.cardId(pans[0])}`,
    account: '/v1/accounts/acme',
    product: '/v1/products/visa-debit',
  };
  return {
    ...world,
    api,
    owners,
    buy: (...amounts) => world.codes(...amounts.map((minor) => purchase(pans[0], minor))),
  };
}

describe.each(['card', 'account', 'product'])('the rules of a %s', (kind) => {
  it('are set, shown, enforced and cleared', async () => {
    const { api, owners, buy } = await served();
    const path = `${owners[kind]}/rules`;

    expect(await api.put(path, cap('10.00'))).toMatchObject({ status: 200, body: cap('10.00') });
    expect([(await api.get(path)).body, await buy(1000, 1001)]).toEqual([cap('10.00'), '00 61']);
    expect([(await api.delete(path)).body, await buy(1001)]).toEqual([{ rules: [] }, '00']);
  });

  it('are refused with the path of the fault, and stay as they were', async () => {
    const { api, owners } = await served();
    const path = `${owners[kind]}/rules`;
    await api.put(path, cap('10.00'));

    const { status, body } = await api.put(path, { rules: [{ id: 'a', when: { mcc: ['79'] } }] });

    expect([status, body.code, body.path]).toEqual([400, 'invalid-input', 'rules[0].when.mcc[0]']);
    expect((await api.get(path)).body).toEqual(cap('10.00'));
    expect((await api.put(path.replace(/[^/]+\/rules/, 'none/rules'), cap('1'))).body.code).toBe(`${kind}-not-found`);
  });

  it('stay in force while a draft runs in shadow, until that is promoted', async () => {
    const { api, owners, buy, entries } = await served();
    const path = `${owners[kind]}/rules`;
    const draft = { rules: [...cap('5.00').rules, { id: 'twice', maxCount: 2, window: '1h' }] };
    await api.put(path, cap('10.00'));

    expect((await api.put(`${path}/shadow`, draft)).body).toMatchObject({ draft, shadowRules: ['cap-draft', 'twice'] });
    expect([await buy(600, 1001), (await api.get(path)).body]).toEqual(['00 61', cap('10.00')]);
    expect((await entries()).find(({ result }) => result === 'approved').rules).toMatchObject([
      { id: 'cap-draft', shadow: true },
    ]);
    expect((await api.post(`${path}/promote`)).body).toEqual(draft);
    expect([await buy(600, 1, 1), (await api.get(`${path}/shadow`)).status]).toEqual(['61 00 65', 404]);
    expect((await api.post(`${path}/promote`)).body.code).toBe('no-draft');
  });
});

it("keeps a product's rule in force on a card whose draft changes it, and leaves no trace of a withdrawn draft", async () => {
  const { api, owners, buy } = await served({ products: { 'visa-debit': { rules: cap('10.00') } } });
  await api.put(`${owners.card}/rules/shadow`, {
    threshold: 5,
    rules: [...cap('99').rules, { id: 's', maxAmount: '1', score: 9 }],
  });

  expect(await buy(1000, 1001)).toBe('00 61');
  expect((await api.delete(`${owners.card}/rules/shadow`)).body).toEqual({ rules: [] });
  expect((await api.get(`${owners.card}/rules/in-force`)).body).toEqual(cap('10.00'));
});

it('checks a file for its kind of owner, and stores nothing', async () => {
  const { api } = await served({ products: { 'visa-debit': { timeZone: 'Asia/Tokyo' } } });
  const check = async (owner, rule, more?) =>
    (await api.post(`/v1/rules/check?owner=${owner}`, { rules: [{ id: 'a', ...rule }], ...more })).body;
  const many = { maxCount: 5_000, window: '1h' };
  const daily = { maxCount: 5, window: 'day' };

  expect([(await check('card', many)).path, (await check('account', many)).rules]).toEqual([
    'rules[0].maxCount',
    [{ id: 'a', ...many }],
  ]);
  expect(await check('account', daily)).toMatchObject({ code: 'time-zone-needed', path: 'timeZone' });
  expect((await check('product', daily, { timeZone: 'UTC' })).path).toBe('timeZone');
  expect((await api.get('/v1/audit-records')).body.data.map(({ action }) => action)).not.toContain('rules set');
});

it('shows how much of a limit is used', async () => {
  const { api, owners, buy } = await served();
  await api.put(`${owners.account}/rules`, { rules: [{ id: 'budget', maxTotal: '100', window: 'month' }] });
  await buy(2500);

  const { body } = await api.get(`${owners.account}/rules/usage`);

  expect(body.limits).toEqual([
    {
      ...{ rule: 'budget', owner: 'account', shadow: false, window: 'month' },
      ...{ since: '2026-12-01T00:00:00.000Z', resetsAt: '2027-01-01T00:00:00.000Z' },
      ...{
        usedCount: 1,
        maxCount: null,
        remainingCount: null,
        usedMinor: '2500',
        maxMinor: '10000',
        remainingMinor: '7500',
      },
    },
  ]);
  expect((await api.get(`${owners.card}/rules/usage`)).body).toEqual(body);
});

it('starts a backtest once under one idempotency key, and gives its report when the job is done', async () => {
  const { host, api, buy } = await served();
  await buy(500, 1500);
  const start = () =>
    api.post('/v1/backtests', { product: 'visa-debit', ruleSet: cap('10') }, { 'idempotency-key': 'a' });
  const [{ status, body }] = await Promise.all([start(), start()]);
  await jobsStage(host.ports)({ type: 'tick', job: 'jobs' });

  const { data } = (await api.get('/v1/backtests')).body;

  expect([status, body.status, data]).toMatchObject([201, 'running', [{ id: body.id, status: 'done' }]]);
  expect(data[0].report.newlyDeclined).toEqual({
    count: 1,
    amounts: [{ minor: '1500', currency: '840', exponent: 2 }],
  });
  expect((await api.get(`/v1/transactions/${data[0].report.examples[0].transactionId}`)).body.postedMinor).toBe('1500');
  expect((await api.get(`/v1/backtests/${body.id}/rules`)).body).toEqual(cap('10'));
  expect((await api.post(`/v1/backtests/${body.id}/cancel`)).body.code).toBe('job-ended');
  expect((await api.post('/v1/backtests', { accountId: 'acme', from: '2030-01-01T00:00:00Z' })).body.path).toBe('from');
});
