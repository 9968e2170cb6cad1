import { describe, expect, it } from 'vitest';
import { compileLink } from '../../../../shared/dialects/compile-link.ts';
import { dialects } from '../../../../shared/dialects/registry.ts';
import { serviceResults } from '../../../../shared/ledger/decision-service/answer.ts';
import { dip, pin, swipe } from '../../../support/cardholder.ts';
import { accountField, enrolCard, loadBillers, request } from '../../../support/central1.ts';
import { approval, askingPipeline, inPart } from '../../../support/decision-service.ts';
import { memoryTable } from '../../../support/memory-table.ts';
import { advice, completionOf, hold, purchase, repeatOf, reversalOf } from '../../../support/messages.ts';
import { phoneCompany, stockTokens } from '../../../support/terminal-estate.ts';

const ledgerOf = async (host) => (await host.balances(host.pan)).ledger;
const openQuestions = (host) => Array.fromAsync(host.table.scan(['question']));

describe('a decision service', () => {
  it("is told the request and the checks' results, and nothing of the card", async () => {
    const host = await askingPipeline();
    const { pan } = host;
    const fields = { ...pin(pan), 18: '5411', 43: `SHOP ${pan}`.padEnd(38).concat('US') };

    expect(await host.code(dip(pan, 1, { minor: 1_250, fields }))).toBe('00');

    const [event] = await host.published();
    expect(JSON.parse(host.service.bodies[0])).toMatchObject({
      type: 'authorization.request',
      timestamp: '2026-12-21T12:00:00.000Z',
      data: {
        id: event.lifecycleId,
        transactionId: event.transactionId,
        cardId: event.cardId,
        accountId: (await host.card(pan)).accountId,
        type: 'purchase',
        respondBy: '2026-12-21T12:00:01.500Z',
        amount: { minor: '1250', currency: '840', exponent: 2 },
        acceptsPartial: false,
        acceptor: { mcc: '5411' },
        checks: { pin: 'valid', cvv: 'valid', cryptogram: 'valid' },
      },
    });
    for (const secret of [pan, fields[52], '4912']) expect(host.service.bodies[0]).not.toContain(secret);
    const { requestId } = host.service.asked[0];
    expect(event.decision).toEqual({ requestId, answer: 'approve', elapsedMs: 0, fallback: false });
    expect((await host.shown(host.service.asked[0].id)).events).toMatchObject([{ decision: event.decision }]);
    expect([await ledgerOf(host), await openQuestions(host)]).toEqual([8_750, []]);
  });

  it.each([
    [{ decision: 'decline' }, 'refused-by-rule'],
    [{ decision: 'decline', result: 'insufficient-funds' }, 'insufficient-funds'],
    [{ decision: 'decline', result: 'bad-mac' }, 'refused-by-rule'],
    [{ decision: 'decline', result: 'system-error' }, 'refused-by-rule'],
  ])('declines with %j as %s, whatever the fallback', async (answer, result) => {
    const host = await askingPipeline(() => answer, { settings: { fallback: 'approve' } });
    await host.send(purchase(host.pan, 100));

    expect(await host.published()).toMatchObject([{ result, decision: { answer: 'decline', fallback: false } }]);
    expect(await ledgerOf(host)).toBe(10_000);
  });

  it.each(dialects)('can give no reason that $name answers as an approval', ({ name }) => {
    const { codes } = compileLink({ dialect: name, settings: {} }).checked.profile;
    const approvals = [codes.success, codes.approved, codes['partly-approved']].filter(Boolean);

    expect(approvals).not.toEqual([]);
    expect(serviceResults.filter((result) => approvals.includes(codes[result]))).toEqual([]);
  });

  it.each([
    ['lowers it', 1_000, '400', 400],
    ['names the whole amount', 1_000, '1000', 1_000],
    ['lowers it below the funds', 15_000, '400', 400],
    ['allows more than the funds', 15_000, '12000', 10_000],
  ])('gets the lesser of its amount and the funds when it %s', async (_title, minor, amountMinor, granted) => {
    const host = await askingPipeline(() => ({ ...approval, amountMinor }));

    expect(await host.code(inPart(purchase(host.pan, minor)))).toBe(granted === minor ? '00' : '10');
    expect(await ledgerOf(host)).toBe(10_000 - granted);
  });

  const lowering = (amountMinor) => ({ ...approval, amountMinor });
  const wrongAnswers = [
    ...['1001', '0', '-5', '4.00', 400, null].map((amount) => [lowering(amount), inPart]),
    [lowering('400'), (message) => message],
    ...['approved', 'partly-approved', 'acknowledged', 'nonsense'].map((result) => [
      { decision: 'decline', result },
      inPart,
    ]),
    ...[{ ...approval, amount: '400' }, { decision: 'APPROVE' }, {}, [], 'approve', '', 'null'].map((each) => [
      each,
      inPart,
    ]),
  ];
  it.each(wrongAnswers)('is replaced by the fallback when it answers %j', async (answer, made) => {
    for (const [fallback, code, ledger] of [
      ['decline', '91', 10_000],
      ['approve', '00', 9_000],
    ]) {
      const host = await askingPipeline(() => answer, { settings: { fallback } });

      expect([await host.code(made(purchase(host.pan, 1_000))), await ledgerOf(host)]).toEqual([code, ledger]);
      expect(await host.published()).toMatchObject([
        { decision: { answer: 'none', fallback: true, fault: 'bad-answer' } },
      ]);
      expect(host.logged).toContainEqual(expect.objectContaining({ id: 'decision-fallback', fallback }));
    }
  });

  it('is not asked about what the host declines, nor about repeats, advices and reversals', async () => {
    const host = await askingPipeline(undefined, {
      product: { rules: { rules: [{ id: 'cap', maxAmount: '150.00' }] } },
    });
    const { pan } = host;
    const sale = purchase(pan, 100);
    const declined = [purchase(pan, 100, pin(pan, '9999')), purchase(pan, 100, swipe(pan, 'icvv'))];
    declined.push(purchase(pan, 16_000), purchase(pan, 11_000));

    expect(await host.codes(...declined)).toBe('55 05 61 51');
    expect(await host.codes(sale, repeatOf(sale), advice(pan, 100), reversalOf(sale))).toBe('00 00 00 00');
    expect(host.service.asked).toHaveLength(1);
  });

  it("names a completion by its hold's id", async () => {
    const host = await askingPipeline();
    const first = hold(host.pan, 100);
    await host.codes(first, completionOf(first, 110, { mti: '0200' }));

    const [held, completed] = host.service.asked;
    expect(completed).toMatchObject({ id: held.id, relation: 'completion', amount: { minor: '110' } });
    expect((await host.published()).map(({ lifecycleId }) => lifecycleId)).toEqual([held.id, held.id]);
    expect(completed.transactionId).not.toBe(held.transactionId);
  });

  it('names a request by the reversal that overtook it, as its events do', async () => {
    const host = await askingPipeline();
    const sale = purchase(host.pan, 100);
    await host.codes(reversalOf(sale, { stands: 60 }), sale);

    const [{ id, transactionId }] = host.service.asked;
    expect((await host.published()).map(({ lifecycleId }) => lifecycleId)).toEqual([id, id]);
    expect(id).not.toBe(transactionId);
  });

  it('costs a product without one no read, no commit and no call', async () => {
    async function callsWith(product) {
      const [table, calls] = [memoryTable(), []];
      const count = (name) => (given) => calls.push([name, given.length]) && table[name](given);
      const host = await askingPipeline(undefined, {
        product,
        table: { ...table, get: count('get'), commit: count('commit') },
      });
      const pan = await host.issue({ product: 'visa-debit' });
      calls.length = 0;
      expect(await host.code(purchase(pan, 100))).toBe('00');
      return [calls, host.service.asked];
    }

    expect(await callsWith({})).toEqual(await callsWith({ decision: undefined }));
  });
});

describe('while the service thinks', () => {
  it("the card's other requests go on, and its approval cannot overspend", async () => {
    const host = await askingPipeline(async ({ amount }) => {
      if (amount.minor === '6000') expect(await host.code(purchase(host.pan, 7_000))).toBe('00');
      return approval;
    });

    expect([await host.code(purchase(host.pan, 6_000)), await ledgerOf(host)]).toEqual(['51', 3_000]);
    expect((await host.published()).at(-1)).toMatchObject({
      result: 'insufficient-funds',
      decision: { answer: 'approve' },
    });
  });

  it('commits that race ask once each', async () => {
    const host = await askingPipeline();
    const codes = await Promise.all(Array.from({ length: 12 }, () => host.code(purchase(host.pan, 1_000))));

    expect([codes.filter((code) => code === '00').length, host.service.asked.length]).toEqual([10, 12]);
    expect([await ledgerOf(host), await host.differences()]).toEqual([0, []]);
  });

  it('a reversal that comes wins', async () => {
    const host = await askingPipeline(async () => (await host.send(reversalOf(sale))) && approval);
    const sale = purchase(host.pan, 100);

    expect(await host.code(sale)).not.toBe('00');
    expect(await ledgerOf(host)).toBe(10_000);
  });

  const lapses = {
    'the deadline passes': (host) => Object.assign(host.clock, { nowMs: host.clock.nowMs + 5_000 }),
    'the edge gives up': (host, sale, attempt) => host.void(sale, attempt),
  };
  it.each(Object.keys(lapses))('%s: no money moves, and an event says so', async (lapse) => {
    const host = await askingPipeline(async () => (await lapses[lapse](host, sale, attempt)) && approval);
    const [sale, attempt] = [purchase(host.pan, 100), host.newAttempt()];

    expect([await host.code(sale, attempt), await ledgerOf(host), await openQuestions(host)]).toEqual([
      '91',
      10_000,
      [],
    ]);
    const { id, requestId, transactionId } = host.service.asked[0];
    expect(await host.shown(id)).toBeUndefined();
    expect((await host.published()).filter(({ decision }) => decision)).toMatchObject([
      { event: 'unused-decision', transactionId, balanceChanges: [], decision: { requestId, answer: 'approve' } },
    ]);
  });

  it('a repeat is decided first: both get one answer, and each request gets its event', async () => {
    const host = await askingPipeline(async () => {
      if (host.service.asked.length === 2) return { decision: 'decline' };
      expect(await host.code(repeatOf(sale))).toBe('57');
      return approval;
    });
    const sale = purchase(host.pan, 100);

    expect([await host.code(sale), await ledgerOf(host)]).toEqual(['57', 10_000]);
    expect((await host.published()).map(({ event, decision }) => [event, decision.requestId])).toEqual([
      ['authorization', host.service.asked[1].requestId],
      ['unused-decision', host.service.asked[0].requestId],
    ]);
    expect(await host.shown(host.service.asked[0].id)).toMatchObject({
      status: 'declined',
      postedMinor: '0',
      events: { length: 2 },
    });
  });

  it('the function dies: the schedule tells the service, once', async () => {
    const called = Promise.withResolvers();
    const host = await askingPipeline(() => new Promise(called.resolve));
    void host.send(purchase(host.pan, 100));
    await called.promise;
    const after = async (ms) => {
      host.clock.nowMs += ms;
      await Promise.all([1, 2].map(() => host.run({ type: 'tick', job: 'expire-holds' })));
      return host.published();
    };

    expect(await after(29_000)).toEqual([]);
    const { requestId } = host.service.asked[0];
    expect(await after(1_000)).toMatchObject([
      { event: 'unused-decision', decision: { requestId, fault: 'interrupted' } },
    ]);
    expect(await openQuestions(host)).toEqual([]);
  });
});

describe('a host that is late', () => {
  it.each([
    [1_100, 1, '00'],
    [900, 1, '91'],
    [250, 0, '91'],
    [0, 0, '91'],
  ])(
    'with %i ms left asks %i times, and a silent service with fallback approve gives %s',
    async (leftMs, asks, code) => {
      const host = await askingPipeline(() => ({ fault: 'timed-out' }), { settings: { fallback: 'approve' } });
      const attempt = host.newAttempt();
      host.clock.nowMs = attempt.deadlineAtMs - leftMs;

      expect(await host.code(purchase(host.pan, 100), attempt)).toBe(code);
      expect(host.service.asked.map(({ respondBy }) => Date.parse(respondBy))).toEqual(
        Array(asks).fill(attempt.deadlineAtMs - 250),
      );
    },
  );
});

describe('what the first look does not settle', () => {
  /** A table that runs `before` ahead of the next commit. */
  function interruptible() {
    const inner = memoryTable();
    const table = {
      ...inner,
      async commit(writes) {
        const { before } = table;
        table.before = undefined;
        await before?.();
        return inner.commit(writes);
      },
    };
    return table;
  }

  it('a right PIN is not shown to the service once wrong ones sent with it have used up the tries', async () => {
    const table = interruptible();
    const host = await askingPipeline(undefined, { table });
    const guess = (digits) => purchase(host.pan, 100, pin(host.pan, digits));
    table.before = () => host.codes(guess('0001'), guess('0002'), guess('0003'));

    expect([await host.code(guess('1234')), host.service.asked]).toEqual(['75', []]);
  });

  it('a request whose decline lost a race, and which passes then, is asked about', async () => {
    const table = interruptible();
    const host = await askingPipeline(() => ({ decision: 'decline' }), { table });
    const [earlier, sale] = [advice(host.pan, 10_000), purchase(host.pan, 100)];
    await host.send(earlier);
    // The reversal of another copy changes the transaction, so that the decline must be made again.
    table.before = () => Promise.all([host.send(reversalOf(earlier)), host.void(sale, host.newAttempt())]);

    expect([await host.code(sale), host.service.asked.length, await ledgerOf(host)]).toEqual(['57', 1, 10_000]);
  });
});

describe('other ways to spend', () => {
  it('vouchers leave the stock only on approval, and never at a lower price', async () => {
    const answers = [{ decision: 'decline' }, { ...approval, amountMinor: '100' }, approval];
    const host = await askingPipeline(() => answers.shift());
    await stockTokens(host, 'demo', 'N5', 'ONE');
    const order = { payee: { id: phoneCompany.id }, billPayment: { vouchers: [{ product: 'N5', count: 1 }] } };
    const sale = () => ({ ...purchase(host.pan, 500), as: () => ({ ...order, acceptsPartial: true }) });

    expect([await host.codes(sale(), sale(), sale()), await ledgerOf(host)]).toEqual(['57 91 00', 9_500]);
    expect(host.service.asked[0]).toMatchObject({ acceptsPartial: false, payee: { id: phoneCompany.id } });
  });

  it.each([
    ['approve', 9_100],
    ['decline', 10_000],
  ])("a member's scheduled payment follows the service's %s", async (word, ledger) => {
    const host = await askingPipeline(() => ({ decision: word }), { link: { dialect: 'central1', settings: {} } });
    await enrolCard(host, 42, host.pan, { code: 'secret12' });
    await loadBillers(host, 'demo');
    const own = { 52: 'secret12', 102: accountField(42), 48: `0000100077${'ACC-1'.padEnd(20)}` };
    await host.send(request('2300', '0111032', own));
    await host.send(request('2300', '0111066', { ...own, 4: '000000000900', 73: '20270115' }));

    host.clock.nowMs = Date.UTC(2027, 0, 16);
    await Promise.all([1, 2].map(() => host.run({ type: 'tick', job: 'member-orders' })));

    expect([await ledgerOf(host), await openQuestions(host)]).toEqual([ledger, []]);
    expect(await host.published()).toMatchObject([{ type: 'payment', decision: { answer: word } }]);
  });

  it("a member's preview asks nothing", async () => {
    const host = await askingPipeline();

    expect(await host.code({ ...purchase(host.pan, 100), as: () => ({ member: { preview: true } }) })).toBe('00');
    expect([host.service.asked, await openQuestions(host)]).toEqual([[], []]);
  });
});
