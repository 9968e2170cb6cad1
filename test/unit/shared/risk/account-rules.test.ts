import { describe, expect, it, vi } from 'vitest';
import { toJson } from '../../../../shared/model/money.ts';
import { clearRules, setRules } from '../../../../shared/operations/rules/rules.ts';
import { showUsage } from '../../../../shared/operations/rules/usage.ts';
import { createRandom } from '../../../simulation/random.ts';
import { advice, completionOf, hold, purchase, refund, reversalOf } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';
import { company } from '../../../support/rules.ts';
import { billedTable } from '../../../support/write-units.ts';

const budget = { id: 'budget', maxTotal: '100.00', window: 'month' };

describe("an account's budget", () => {
  it('is shared by its cards, and by no other', async () => {
    const {
      host,
      pans: [ann, bob],
      codes,
      entries,
    } = await company([budget]);
    const other = await host.addCard(100_000);

    expect(
      await codes(
        purchase(ann, 6000),
        purchase(bob, 4001),
        refund(bob, 500),
        purchase(bob, 4000),
        purchase(other, 9000),
      ),
    ).toBe('00 61 00 00 00');
    expect((await entries()).flatMap(({ rules = [] }) => rules)).toEqual([
      { id: 'budget', owner: 'account', why: 'the total in window month of 100.01 USD is over 100.00 USD' },
    ]);
  });

  it('is exact when the cards race in many processes', async () => {
    const { host, pans, used } = await company([budget], { cards: 12 });

    const codes = await Promise.all(pans.map((pan) => memoryPipeline({ table: host.table }).code(purchase(pan, 3000))));

    expect(codes.sort().join(' ')).toBe(`00 00 00${' 61'.repeat(9)}`);
    expect(await used()).toEqual([[3, 9000]]);
  });

  it('has the cards of one process take turns once they have raced', async () => {
    const { host, pans, codes } = await company([budget], { cards: 12 });
    await codes(purchase(pans[0], 1));
    const commit = vi.spyOn(host.table, 'commit');

    const answers = await Promise.all(pans.map((pan) => host.code(purchase(pan, 1))));

    expect(new Set(answers)).toEqual(new Set(['00']));
    expect(commit.mock.calls.length).toBeLessThanOrEqual(24);
  });

  it('gets back what is reversed, timed out, completed for less or left to expire', async () => {
    const {
      host,
      pans: [ann, bob],
      codes,
      used,
    } = await company([{ ...budget, window: '30d' }]);
    const [sale, lost, held, attempt] = [purchase(ann, 1000), purchase(bob, 2000), hold(ann, 3000), host.newAttempt()];
    await codes(sale, held, hold(bob, 4000));
    await host.send(lost, attempt);
    const steps = [await used()];

    for (const step of [
      () => host.send(reversalOf(sale, { stands: 600 })),
      () => host.send(reversalOf(sale)),
      () => host.void(lost, attempt),
      () => host.send(completionOf(held, 2500)),
      () => {
        host.clock.nowMs += 8 * 86_400_000;
        return host.run({ type: 'tick', job: 'expire-holds' });
      },
    ]) {
      await step();
      steps.push(await used());
    }

    expect(steps.flat()).toEqual([
      [4, 10000],
      [4, 9600],
      [3, 9000],
      [2, 7000],
      [2, 6500],
      [2, 2500],
    ]);
  });

  it("starts again at midnight in its own zone, and a reversal of last month's purchase frees nothing", async () => {
    const {
      host,
      pans: [ann],
      codes,
    } = await company([budget], { timeZone: 'Asia/Tokyo' });
    const december = purchase(ann, 10000);
    await codes(december);

    host.clock.nowMs = Date.parse('2026-12-31T14:59:59.999Z');
    expect(await codes(purchase(ann, 1))).toBe('61');
    host.clock.nowMs += 1;
    expect(await codes(purchase(ann, 10000), reversalOf(december), purchase(ann, 1))).toBe('00 00 61');
  });

  it('goes on when its limit changes, and starts afresh once it was taken away', async () => {
    const {
      pans: [ann],
      codes,
      perform,
      used,
    } = await company([budget]);
    const before = purchase(ann, 10000);
    await codes(before);

    await perform(setRules, { account: 'acme', ruleSet: { rules: [{ ...budget, maxTotal: '150' }] } });
    expect(await codes(purchase(ann, 5001), purchase(ann, 5000))).toBe('61 00');
    await perform(clearRules, { account: 'acme' });
    expect(await codes(purchase(ann, 90000))).toBe('00');
    await perform(setRules, { account: 'acme', ruleSet: { rules: [budget] } });
    await codes(purchase(ann, 700), reversalOf(before));
    expect(await used()).toEqual([[1, 700]]);
  });

  it('counts past 2,000 spends in items that do not grow', async () => {
    const {
      host,
      pans: [ann],
      used,
    } = await company([{ id: 'many', maxCount: 2_100, window: '1h' }]);
    const startMs = host.clock.nowMs;
    for (let count = 0; count < 2_100; count += 1) {
      host.clock.nowMs += 1;
      await host.send(purchase(ann, 1));
    }

    expect([await host.code(purchase(ann, 1)), await used()]).toEqual(['65', [[2_100, 2_100]]]);
    const items = await Array.fromAsync(host.table.scan(['counters', 'spend', 'account', 'card']));
    expect(Math.max(...items.map((item) => toJson(item).length))).toBeLessThan(600);
    host.clock.nowMs = startMs + 3_600_000 + 2_000;
    expect([await host.code(purchase(ann, 1)), await used()]).toEqual(['00', [[101, 101]]]);
  });
});

it("keeps an account's rules apart from the card's, which have the first word", async () => {
  const {
    pans: [ann],
    codes,
    perform,
  } = await company([{ id: 'cap', maxCount: 1, window: 'day' }]);
  await perform(setRules, { card: ann, ruleSet: { rules: [{ id: 'cap', maxTotal: '5', window: '1h' }] } });

  expect(await codes(purchase(ann, 300), purchase(ann, 300), purchase(ann, 1))).toBe('00 61 65');
  expect((await perform(showUsage, { card: ann })).limits).toMatchObject([
    { rule: 'cap', owner: 'card', usedMinor: 300n, remainingMinor: 200n, resetsAtMs: undefined },
    { rule: 'cap', owner: 'account', usedCount: 1, remainingCount: 0, resetsAtMs: Date.UTC(2026, 11, 22) },
  ]);
});

it('costs a purchase four write units more, however many came before', async () => {
  const { table, billOf } = billedTable();
  const rules = [budget, { id: 'burst', maxCount: 500, window: '1m' }];
  const {
    host,
    pans: [ann],
    perform,
  } = await company(undefined, { table, cards: 1 });
  async function unitsAfter(purchases) {
    let units;
    for (let count = 0; count < purchases; count += 1) {
      host.clock.nowMs += 1_000;
      ({ units } = await billOf(() => host.send(purchase(ann, 1))));
    }
    return units;
  }
  const without = await unitsAfter(2);
  await perform(setRules, { account: 'acme', ruleSet: { rules } });

  expect([await unitsAfter(1), await unitsAfter(100)]).toEqual([without + 4, without + 4]);
});

it('reads and writes nothing more for an account without rules', async () => {
  const {
    host,
    pans: [ann],
    codes,
    perform,
  } = await company([budget]);
  await perform(clearRules, { account: 'acme' });
  const { get, commit, query } = host.table;
  const touched = [];
  Object.assign(host.table, {
    get: (keys) => touched.push(...keys) && get(keys),
    commit: (writes) => touched.push(...writes.map((write) => write.key ?? write.item)) && commit(writes),
    query: (pk, range) => touched.push({ pk }) && query(pk, range),
  });
  const held = hold(ann, 100);

  expect(await codes(held, completionOf(held, 50), reversalOf(held))).toBe('00 00 00');
  expect(touched.map(({ pk }) => pk)).toContain('account#acme');
  expect(touched.filter(({ pk }) => /^(velocity|account-rules)/.test(pk))).toEqual([]);
});

// A card's counters are a plain list of its spends, and so a witness of the running sums.
it.each([1, 2])('decides as the same rules on a card do, in random traffic %i', async (seed) => {
  const rules = [
    { id: 'minute', maxCount: 4, window: '90s' },
    { id: 'food', when: { mcc: ['5411'] }, maxTotal: '90.00', window: '10m' },
    { id: 'daily', maxTotal: '600.00', maxCount: 45, window: 'day' },
  ];
  const {
    host,
    pans: [shared],
    perform,
  } = await company(rules);
  const own = await host.addCard(1_000_000);
  await perform(setRules, { card: own, ruleSet: { rules } });
  const { pick, between } = createRandom(seed, 'velocity');
  const [sales, answers] = [[], new Set()];
  host.clock.nowMs = Date.UTC(2026, 11, 21, 23);

  for (let step = 0; step < 200; step += 1) {
    host.clock.nowMs += pick([0, 1, 1_000, 10_000, 30_000, 90_000]);
    const [minor, fields, earlier] = [between(1, 3000), { 18: pick(['5411', '5812']) }, pick(sales.slice(-8))];
    const make = pick([purchase, purchase, hold, hold, advice]);
    const follow = pick([
      reversalOf,
      (sale) => reversalOf(sale, { stands: minor }),
      (sale) => completionOf(sale, minor, { fields }),
    ]);
    const pair =
      earlier && step % 3 === 0
        ? earlier.map((sale) => follow(sale))
        : [shared, own].map((pan) => make(pan, minor, fields));
    if (step % 3 > 0) sales.push(pair);
    const codes = [await host.code(pair[0]), await host.code(pair[1])];
    const usage = async (card) => (await perform(showUsage, { card })).limits.map(({ owner, ...limit }) => limit);
    expect([codes[0], await usage(shared)]).toEqual([codes[1], await usage(own)]);
    answers.add(codes[0]);
  }

  expect([...answers]).toEqual(expect.arrayContaining(['00', '61', '65']));
});
