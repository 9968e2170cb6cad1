import { describe, expect, it } from 'vitest';
import { jobsStage } from '../../../../functions/jobs/stage.ts';
import { journal } from '../../../../shared/ledger/journal.ts';
import { cancelBacktest, showBacktest, startBacktest } from '../../../../shared/operations/backtests/backtests.ts';
import { setRules } from '../../../../shared/operations/rules/rules.ts';
import { transact } from '../../../../shared/platform/table/unit-of-work.ts';
import { clearingOf } from '../../../support/clearing.ts';
import { presentment } from '../../../support/clearing-files.ts';
import { withinGrants } from '../../../support/grants.ts';
import { advice, completionOf, hold, purchase, reversalOf } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';
import { backtestOn, company } from '../../../support/rules.ts';

const budget = { id: 'budget', maxTotal: '100.00', window: '1h' };
const tick = { type: 'tick', job: 'jobs' };

async function trading(rules?, settings?) {
  const world = await company(rules, settings);
  const { host } = world;
  /** A second passes before each message. */
  async function trade(...messages) {
    const codes = [];
    for (const message of messages) {
      host.clock.nowMs += 1_000;
      codes.push(await host.code(message));
    }
    return codes.join(' ');
  }
  const replay = async (draft, input = { account: 'acme' }) =>
    (await backtestOn(host.ports, { ...input, ruleSet: draft && { rules: draft } })).report;
  return { ...world, trade, replay };
}

const changes = ({ examples }) => examples.map(({ amount, was, wouldBe }) => `${amount.minor} ${was} > ${wouldBe}`);

describe('a backtest', () => {
  it('says what a draft would have declined, by rule and with examples', async () => {
    const {
      host,
      pans: [ann, bob],
      trade,
      replay,
    } = await trading();
    await trade(
      purchase(ann, 6000),
      purchase(bob, 5000, { 18: '5411' }),
      purchase(bob, 4000),
      purchase(ann, 7, { 18: '7995' }),
    );
    await trade(purchase(await host.addCard(90_000), 50000), purchase(ann, 1, { 14: '2001' }));

    const report = await replay([{ id: 'bets', when: { mcc: ['7995'] } }, budget, { id: 'idle', maxAmount: '900' }]);

    expect(report).toMatchObject({
      replayed: 4,
      refusedBeforeRules: 1,
      newlyDeclined: { count: 2, amounts: { 840: 5007n } },
    });
    expect(report.rules.map(({ id, fired, newlyDeclined }) => [id, fired, newlyDeclined.count])).toEqual([
      ['bets', 1, 1],
      ['budget', 2, 1],
      ['idle', 0, 0],
    ]);
    expect(report.examples[0]).toMatchObject({
      cardId: host.vault.cardId(bob),
      mcc: '5411',
      wouldBe: 'amount-limit',
      why: 'the total in window 1h of 110.00 USD is over 100.00 USD',
    });
  });

  it('says what a looser draft would have approved, as far as the funds went, and counts that', async () => {
    const {
      pans: [ann],
      trade,
      replay,
    } = await trading([{ id: 'cap', maxAmount: '50' }], { balanceMinor: 20_000 });
    expect(await trade(purchase(ann, 9000), purchase(ann, 30000), purchase(ann, 2000))).toBe('61 61 00');

    expect(changes(await replay([]))).toEqual([
      '9000 amount-limit > approved',
      '30000 amount-limit > insufficient-funds',
    ]);
    expect(changes(await replay([budget]))).toEqual(['9000 amount-limit > approved', '2000 approved > amount-limit']);
  });

  it('gives back reversals and lower completions when they came, and counts advices', async () => {
    const {
      pans: [ann, bob],
      trade,
      replay,
    } = await trading();
    const [sale, held] = [purchase(ann, 5000), hold(bob, 5000)];
    await trade(sale, held, purchase(ann, 1), reversalOf(sale, { stands: 3000 }), completionOf(held, 4000));
    await trade(advice(bob, 1000), purchase(ann, 2001), purchase(ann, 2000), reversalOf(sale), purchase(ann, 3000));

    expect(changes(await replay([budget]))).toEqual(['1 approved > amount-limit', '2001 approved > amount-limit']);
  });

  it('gives back what a presentment leaves of a hold, as the live counters do', async () => {
    const {
      host,
      pans: [ann],
      trade,
      replay,
      used,
    } = await trading([budget]);
    const { fields } = await host.send(hold(ann, 9000));
    host.clock.nowMs += 1_000;
    await clearingOf(host).clear(presentment(ann, 6000, { approvalCode: fields[38] }));

    expect([await used(), await trade(purchase(ann, 4001), purchase(ann, 4000))]).toEqual([[[1, 6000]], '61 00']);
    expect(await replay()).toMatchObject({ replayed: 3, examples: [] });
  });

  it('leaves out what followed a sale that the draft would have declined', async () => {
    const {
      pans: [ann],
      trade,
      replay,
    } = await trading();
    const held = hold(ann, 1000, { 18: '7995' });
    await trade(
      held,
      completionOf(held, 9000, { mti: '0200' }),
      purchase(ann, 10000),
      reversalOf(held),
      purchase(ann, 1),
    );

    const report = await replay([{ id: 'bets', when: { mcc: ['7995'] } }, budget]);

    expect([changes(report), report.followedDeclined]).toEqual([
      ['1000 approved > refused-by-rule', '1 approved > amount-limit'],
      1,
    ]);
  });

  it("warms up its counters, for as long as a card's own rule needs", async () => {
    const {
      host,
      pans: [ann],
      trade,
      replay,
      perform,
    } = await trading(undefined, { link: { cutoverTime: '00:00' } });
    await perform(setRules, { card: ann, ruleSet: { rules: [{ id: 'own', maxCount: 2, window: '30d' }] } });
    await trade(purchase(ann, 1));
    host.clock.nowMs += 9 * 86_400_000;
    await trade(purchase(ann, 9000));
    const input = { product: 'visa-debit', fromMs: host.clock.nowMs + 1 };
    expect(await trade(purchase(ann, 2000))).toBe('65');

    expect(await replay([], input)).toMatchObject({ replayed: 1, examples: [] });
    expect(changes(await replay([budget], input))).toEqual(['2000 count-limit > amount-limit']);
    expect(changes(await replay([budget], { ...input, warmUp: false }))).toEqual(['2000 count-limit > approved']);
  });

  it("decides only the card's requests again, though the others use up their account's budget", async () => {
    const {
      pans: [ann, bob],
      trade,
      replay,
    } = await trading([budget]);
    expect(await trade(purchase(bob, 7000), purchase(ann, 3000), purchase(ann, 1000), purchase(ann, 3001))).toBe(
      '00 00 61 61',
    );

    const report = await replay([{ id: 'no-thirty', when: { types: ['purchase'] }, maxAmount: '29' }], { card: ann });

    expect([report.replayed, changes(report)]).toEqual([
      3,
      ['3000 approved > amount-limit', '1000 amount-limit > approved'],
    ]);
  });

  it('replays an entry of version 0.1.0 only where it shows all that the rules ask', async () => {
    const {
      host,
      pans: [ann],
      trade,
      replay,
    } = await trading([{ id: 'cap', maxAmount: '50' }]);
    await trade(purchase(ann, 4000), purchase(ann, 6000), purchase(ann, 1, { 14: '2001' }));
    for await (const { pk, sk } of host.table.scan(['journal'])) {
      const ref = journal.at(pk, sk);
      await transact(host.table, async (unit) => unit.put(ref, { ...(await unit.read(ref)), inputs: undefined }));
    }
    const counts = async (rule) => {
      const { replayed, lackingInputs, refusedBeforeRules, uncounted, newlyDeclined } = await replay([rule]);
      return [replayed, lackingInputs, refusedBeforeRules, uncounted, newlyDeclined.count];
    };

    expect(await counts({ id: 'cap', maxAmount: '30' })).toEqual([1, 1, 1, 0, 1]);
    expect(await counts({ id: 'pin', when: { pin: false } })).toEqual([0, 2, 1, 0, 0]);
    expect(await counts(budget)).toEqual([0, 2, 1, 1, 0]);
  });

  it('follows the order of the commits where clocks disagree', async () => {
    const {
      host,
      pans: [ann, bob],
      trade,
      replay,
    } = await trading([budget]);
    const sale = purchase(ann, 10000);
    await trade(sale, purchase(bob, 5));
    const slow = memoryPipeline({ table: host.table });
    slow.clock.nowMs = host.clock.nowMs - 5_000;
    await slow.send(reversalOf(sale));

    expect(await replay()).toMatchObject({ replayed: 2, examples: [], rules: [{ fired: 1, firedBefore: 1 }] });
  });
});

describe("a backtest's job", () => {
  async function started() {
    const world = await trading();
    const { host, pans, trade, perform } = world;
    for (let count = 0; count < 150; count += 1) await trade(purchase(pans[count % 2], 100));
    const input = { account: 'acme', ruleSet: { rules: [{ ...budget, maxTotal: '40', window: '60s' }] } };
    const expected = (await backtestOn(host.ports, input)).report;
    const { id } = await perform(startBacktest, input);
    // Each look at the clock finds the invocation's time used up.
    const hurried = { ...host.ports, now: () => (host.clock.nowMs += 6_000) };
    const workItems = () => Array.fromAsync(host.table.scan(['counters', 'spend', 'backtest-decline']));
    const stage = withinGrants('jobs', jobsStage(hurried));
    return { ...world, id, expected, stage, workItems, show: () => perform(showBacktest, { id }) };
  }

  it('comes to the same report in many invocations that race and crash, and leaves no working item', async () => {
    const { host, expected, stage, workItems, show } = await started();
    const { commit } = host.table;
    let commits = 0;
    host.table.commit = async (writes) => {
      const done = await commit(writes);
      if (++commits === 2) throw new Error('the answer was lost');
      return done;
    };

    let rounds = 0;
    for (; (await Array.fromAsync(host.table.due('jobs', Number.MAX_SAFE_INTEGER))).length > 0; rounds += 1) {
      await Promise.all([stage(tick), stage(tick)]);
    }

    expect(expected.newlyDeclined.count).toBe(40);
    expect([await show(), await workItems()]).toMatchObject([
      { status: 'done', error: undefined, report: expected },
      [],
    ]);
    expect(rounds).toBeGreaterThan(1);
  });

  it('stops when it is cancelled', async () => {
    const { id, stage, workItems, show, perform } = await started();
    expect(await stage(tick)).toEqual([tick]);
    const { report } = await perform(cancelBacktest, { id });

    while ((await stage(tick)).length > 0);

    expect(report.replayed).toBeLessThan(150);
    expect([await show(), await workItems()]).toMatchObject([{ status: 'cancelled', report }, []]);
  });

  it('is given up after five failures in a row', async () => {
    const { host, perform } = await trading();
    const { id } = await perform(startBacktest, { account: 'acme' });
    const { query } = host.table;
    host.table.query = (pk, range) => (pk.startsWith('days#') ? query('', range) : query(pk, range));
    const statuses = [];
    for (let count = 0; count < 5; count += 1) {
      await jobsStage(host.ports)(tick);
      statuses.push((await perform(showBacktest, { id })).status);
    }

    expect(statuses).toEqual(['running', 'running', 'running', 'running', 'failed']);
    expect(host.logged.filter((line) => line.id === 'job-failed')).toHaveLength(5);
  });
});
