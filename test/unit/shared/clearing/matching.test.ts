import { afterEach, describe, expect, it } from 'vitest';
import { toPublishedEvent } from '../../../../events/published.ts';
import { readPresentment } from '../../../../shared/clearing/results.ts';
import { journal } from '../../../../shared/ledger/journal.ts';
import { readTransaction } from '../../../../shared/ledger/transactions.ts';
import { setCardStatus } from '../../../../shared/operations/cards/card-status.ts';
import { dayMs } from '../../../../shared/platform/dates.ts';
import { UnitOfWork } from '../../../../shared/platform/table/unit-of-work.ts';
import { clearingOf } from '../../../support/clearing.ts';
import { ipmFile, presentment, usd } from '../../../support/clearing-files.ts';
import { memoryTable } from '../../../support/memory-table.ts';
import * as messages from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';
import { listAll, transactionFaults } from '../../../support/transaction-faults.ts';

const { advice, cardMessage, completionOf, hold, purchase, refund, reversalOf } = messages;
const eur = (minor) => ({ minor: BigInt(minor), currency: '978' });
const withReference = (message, networkReference) => ({ ...message, as: () => ({ networkReference }) });
const expiry = { type: 'tick', job: 'expire-holds' };

let host;
const expectNoFaults = async () =>
  expect([await host.differences(), await transactionFaults(host.ports)]).toEqual([[], []]);
afterEach(expectNoFaults);

/** A card with 100.00, on a host whose index shows nothing to the clearing function. */
async function start({ card = {}, ...settings } = {}) {
  host = memoryPipeline(settings);
  const pan = await host.addCard(10_000, card);
  const clearing = clearingOf(host, { table: { ...host.ports.table, async *due() {} } });
  const approve = async (message) => {
    const { fields } = await host.send(message);
    expect(fields[39]).toBe('00');
    return { approvalCode: fields[38] };
  };
  const expectBalances = async (ledger, available = ledger) =>
    expect(await host.balances(pan)).toEqual({ ledger, available });
  return { ...clearing, pan, approve, expectBalances };
}

const entries = async () => (await Array.fromAsync(host.table.scan([journal.name]))).map(journal.parse);

describe('a presentment of a hold', () => {
  it.each([3_000, 2_500, 3_600, 12_000])('posts its own %i, and releases the hold', async (minor) => {
    const { pan, approve, clear, expectBalances } = await start();
    const sale = await approve(hold(pan, 3_000));

    const [result] = await clear(presentment(pan, minor, sale));

    expect(result).toMatchObject({ outcome: 'matched', matchedBy: 'approval-code', lastFour: pan.slice(-4) });
    const [transaction, ...others] = await listAll(host.ports);
    expect(others).toEqual([]);
    expect(transaction).toMatchObject({
      id: result.lifecycleId,
      status: 'settled',
      heldMinor: '0',
      postedMinor: `${minor}`,
    });
    expect(transaction.events.at(-1)).toMatchObject({ type: 'clearing', clearing: { outcome: 'matched' } });
    await expectBalances(10_000 - minor);
  });

  it('takes only its own amount off the hold while more will follow', async () => {
    const { pan, approve, outcomes, expectBalances } = await start();
    const sale = await approve(hold(pan, 5_000));

    expect(await outcomes(presentment(pan, 1_000, { ...sale, hasMore: true }))).toEqual(['matched']);
    await expectBalances(9_000, 5_000);
    const rest = [presentment(pan, 1_000, { ...sale, hasMore: true }), presentment(pan, 1_500, sale)];
    expect(await outcomes(...rest)).toEqual(['matched', 'matched']);
    await expectBalances(6_500);
    expect(await outcomes(presentment(pan, 200, sale))).toEqual(['late']);
    await expectBalances(6_300);
  });

  it("settles the increments too, by an increment's approval code", async () => {
    const { pan, approve, outcomes, expectBalances } = await start();
    const first = hold(pan, 3_000);
    await approve(first);
    const follows = (originalsOf) => ({ relation: 'incremental', originals: originalsOf(reversalOf(first)) });
    const raised = await approve({ ...hold(pan, 2_000), as: (_, originalsOf) => ({ follows: follows(originalsOf) }) });
    await expectBalances(10_000, 5_000);

    expect(await outcomes(presentment(pan, 4_500, raised))).toEqual(['matched']);
    await expectBalances(5_500);
  });

  it.each(['expired', 'reversed'])('posts though the hold has %s', async (end) => {
    const { pan, approve, outcomes, expectBalances } = await start();
    const request = hold(pan, 3_000);
    const sale = await approve(request);
    if (end === 'reversed') await host.send(reversalOf(request));
    host.clock.nowMs += 8 * dayMs;
    await host.run(expiry);
    await expectBalances(10_000);

    expect(await outcomes(presentment(pan, 3_000, sale))).toEqual(['late']);
    await expectBalances(7_000);
  });

  it('bills at the rate of clearing, with the fees that the authorization was charged', async () => {
    const fees = [
      { name: 'abroad', unless: { currencies: ['USD'] }, basisPoints: 100 },
      { when: { mcc: ['5812'] }, amount: '0.10' },
    ];
    const { pan, approve, clear, expectBalances } = await start({
      products: { fees: { fees } },
      card: { product: 'fees' },
    });
    const sale = await approve(hold(pan, 2_000, { 6: '000000002200', 18: '5812', 49: '978', 51: '840' }));
    await expectBalances(10_000, 7_768);

    await clear(
      presentment(pan, 0, {
        ...sale,
        amount: eur(2_000),
        billing: usd(2_300),
        settlement: usd(2_290),
        interchange: usd(5),
      }),
    );

    await expectBalances(10_000 - 2_300 - 23 - 10);
    expect(toPublishedEvent((await entries()).find(({ event }) => event === 'clearing'))).toMatchObject({
      event: 'clearing',
      amount: { minor: '2000', currency: '978' },
      balanceChanges: [{ ledgerMinor: '-2333', availableMinor: '-101' }],
      clearing: { record: 1, outcome: 'matched', settlement: { minor: '2290' }, interchange: { minor: '5' } },
    });
  });

  it('keeps its record, encrypted, for a chargeback', async () => {
    const { pan, approve, clear } = await start();
    const record = presentment(pan, 3_000, await approve(hold(pan, 3_000)));
    await clear(record);

    const unit = new UnitOfWork(host.table);
    const { id } = (await entries()).find(({ event }) => event === 'clearing');
    expect(await readPresentment(unit, host.vault, await readTransaction(unit, 'demo', id))).toMatchObject({
      pan,
      reference: record.reference,
      fields: { 3: '000000', 31: record.reference },
    });
  });
});

describe('the search for a sale', () => {
  it("goes by the network's reference before the approval code, in any of its forms", async () => {
    const { pan, approve, clear, expectBalances } = await start();
    await approve(withReference(hold(pan, 1_000), 'MCC01A2B3'));
    const other = await approve(hold(pan, 2_000));

    const results = await clear(presentment(pan, 1_000, { ...other, networkReferences: ['MCC01A2B31221'] }));

    expect(results).toMatchObject([{ outcome: 'matched', matchedBy: 'network-reference' }]);
    await expectBalances(9_000, 7_000);
  });

  it.each([
    ['another currency', { amount: eur(3_000), billing: usd(3_000) }],
    ['a date far away', { date: '2026-10-01' }],
    ['another approval code', { approvalCode: 'OTHER1' }],
  ])('leaves a hold alone for %s, and force-posts', async (_, change) => {
    const { pan, approve, outcomes, expectBalances } = await start();
    const sale = await approve(hold(pan, 3_000));

    expect(await outcomes(presentment(pan, 3_000, { ...sale, ...change }))).toEqual(['force-posted']);
    await expectBalances(7_000, 4_000);
  });

  it.each(['0120', '0220'])('gives two equal %s advices with one approval code a record each', async (mti) => {
    const { pan, approve, clear, expectBalances } = await start();
    for (const _ of [1, 2]) await approve(cardMessage(mti, pan, 1_000, { 38: 'STND01' }));

    const results = await clear(...[1, 2, 3].map(() => presentment(pan, 1_000, { approvalCode: 'STND01' })));

    expect(new Set(results.slice(0, 2).map(({ lifecycleId }) => lifecycleId)).size).toBe(2);
    expect(results[2].outcome).toBe('late');
    await expectBalances(7_000);
  });

  it('finds the sales of earlier days, and those that came after the last file', async () => {
    const { pan, approve, outcomes, expectBalances } = await start({ link: { cutoverTime: '00:00' } });
    const sales = [];
    for (const _ of [1, 2, 3]) {
      sales.push(await approve(hold(pan, 1_000)));
      host.clock.nowMs += dayMs;
    }
    expect(await outcomes(presentment(pan, 1_000, sales[0]))).toEqual(['matched']);
    sales.push(await approve(hold(pan, 1_000)));
    host.clock.nowMs += 2 * dayMs;

    expect(await outcomes(...sales.slice(1).map((sale) => presentment(pan, 1_000, sale)))).toEqual(
      Array(3).fill('matched'),
    );
    await expectBalances(6_000);
  });

  it('is never declined, whatever the status and the funds', async () => {
    const { pan, perform, outcomes, expectBalances } = await start();
    await perform(setCardStatus, { card: pan, status: 'stolen' });

    expect(await outcomes(presentment(pan, 25_000))).toEqual(['force-posted']);
    await expectBalances(-15_000);
  });
});

describe('a sale that a message has posted', () => {
  it.each([3_000, 2_800, 3_300])('is debited once, for the presented %i', async (minor) => {
    const { pan, approve, outcomes, expectBalances } = await start();
    const sale = await approve(purchase(pan, 3_000));

    expect(await outcomes(presentment(pan, minor, sale))).toEqual(['already-posted']);
    await expectBalances(10_000 - minor);
  });

  it('is found by its amount, once, if the record has no approval code', async () => {
    const { pan, approve, outcomes, expectBalances } = await start();
    await approve(refund(pan, 700));

    const credit = () => presentment(pan, 700, { type: 'refund' });
    expect(await outcomes(credit(), credit())).toEqual(['already-posted', 'force-posted']);
    await expectBalances(11_400);
  });

  it('is not taken for its own refund', async () => {
    const { pan, approve, outcomes, expectBalances } = await start();
    const sale = await approve(purchase(pan, 3_000));

    expect(await outcomes(presentment(pan, 3_000, { ...sale, type: 'refund' }))).toEqual(['force-posted']);
    await expectBalances(10_000);
  });

  it("leaves the link's totals as they are without the file, also when it is reversed afterwards", async () => {
    async function totals(clears) {
      const { pan, approve, clear } = await start();
      const request = purchase(pan, 3_000);
      const sale = await approve(request);
      if (clears) await clear(presentment(pan, 3_300, sale), presentment(pan, 5));
      await host.send(reversalOf(request, { stands: 1_000 }));
      const { fields } = await host.send(messages.totalsRequest({ 11: '000001' }));
      return fields;
    }
    expect(await totals(true)).toEqual(await totals(false));
  });
});

const orders = (steps) =>
  steps.length < 2
    ? [steps]
    : steps.flatMap((step, at) => orders(steps.toSpliced(at, 1)).map((rest) => [step, ...rest]));

describe('the presented amount is what the account pays, in every order and in a race, of', () => {
  const code = { 38: 'STND01' };
  const stories = {
    'a stand-in hold and its reversal': (pan) => {
      const held = cardMessage('0120', pan, 3_000, code);
      return { later: [held, reversalOf(held)] };
    },
    'a posting advice and its partial reversal': (pan) => {
      const posted = advice(pan, 3_000, code);
      return { later: [posted, reversalOf(posted, { stands: 1_000 })] };
    },
    'a stand-in hold and its completion': (pan) => {
      const held = cardMessage('0120', pan, 3_000, code);
      return { later: [held, completionOf(held, 2_700, { fields: code })] };
    },
    'a request, its reversal and the stand-in advice, which share a reference': (pan) => {
      const request = withReference(purchase(pan, 3_000), 'MCC01A2B3');
      return { later: [request, reversalOf(request), withReference(advice(pan, 3_000, code), 'MCC01A2B3')] };
    },
    "a hold's completion without an approval code, and its expiry": (pan) => {
      const held = hold(pan, 3_000);
      return { first: held, later: [completionOf(held, 2_700), expiry] };
    },
    "a hold's reversal and its expiry": (pan) => {
      const held = hold(pan, 3_000);
      return { first: held, later: [reversalOf(held), expiry] };
    },
  };

  it.each(Object.entries(stories))('%s', async (_, story) => {
    const steps = ['file', ...story('4').later.keys()];
    for (const [index, order] of [...orders(steps), ...orders(steps)].entries()) {
      const { pan, approve, accept, drain, expectBalances } = await start({ link: { totalsShards: 1 } });
      const { first, later } = story(pan);
      const sale = first ? await approve(first) : { approvalCode: 'STND01', networkReferences: ['MCC01A2B3'] };
      host.clock.nowMs += first ? 8 * dayMs : 0;
      const bytes = await ipmFile([presentment(pan, 2_700, sale)]);
      const take = (step) =>
        step === 'file' ? drain() : later[step] === expiry ? host.run(expiry) : host.send(later[step]);
      await accept(bytes);

      if (index % 2 === 0) for (const step of order) await take(step);
      else await Promise.all(order.map(take));

      await expectBalances(7_300);
      await expectNoFaults();
    }
  });

  it('an advice that commits between the reads of a presentment and its commit', async () => {
    const table = memoryTable();
    let overtake;
    async function commit(writes) {
      if (writes.some(({ item }) => item?.kind === 'clearing-record')) await overtake?.();
      return table.commit(writes);
    }
    const { pan, outcomes, expectBalances } = await start({ table: { ...table, commit } });
    overtake = () => {
      overtake = undefined;
      return host.send(advice(pan, 3_000, code));
    };

    expect(await outcomes(presentment(pan, 3_000, { approvalCode: 'STND01' }))).toEqual(['already-posted']);
    await expectBalances(7_000);
  });

  it('one advice, while a second with the same code is a sale of its own', async () => {
    const { pan, approve, clear, expectBalances } = await start();
    await clear(presentment(pan, 3_000, { approvalCode: 'STND01' }));

    await approve(advice(pan, 3_000, code));
    await expectBalances(7_000);
    await approve(advice(pan, 3_000, code));
    await expectBalances(4_000);
  });
});

describe('the reversal of a presentment', () => {
  it.each([
    ['hold', hold, [0, 1]],
    ['hold', hold, [1, 0]],
    ['purchase', purchase, [0, 1]],
    ['purchase', purchase, [1, 0]],
  ])('gives all of a %s back, in either order, and lets it be presented again (%#)', async (_, request, order) => {
    const products = { fees: { fees: [{ amount: '0.25' }] } };
    const { pan, approve, outcomes, expectBalances } = await start({ products, card: { product: 'fees' } });
    const record = presentment(pan, 3_000, await approve(request(pan, 3_000)));
    const both = [record, { ...record, isReversal: true }];

    await outcomes(both[order[0]]);
    expect(await outcomes(both[order[1]])).toEqual(['reversed']);
    expect(await listAll(host.ports)).toMatchObject([{ status: 'reversed', postedMinor: '0' }]);
    await expectBalances(10_000);
    expect((await entries()).reduce((sum, { clearing }) => sum + (clearing?.suspense?.minor ?? 0n), 0n)).toBe(0n);
    expect(await outcomes(record)).toEqual(['late']);
    await expectBalances(6_975);
  });

  it('gives back once, though it comes in two files', async () => {
    const { pan, outcomes, expectBalances } = await start();
    const record = presentment(pan, 3_000);
    const reversal = { ...record, isReversal: true };

    expect(await outcomes(record, reversal)).toEqual(['force-posted', 'reversed']);
    expect(await outcomes(reversal)).toEqual(['suspense']);
    await expectBalances(10_000);
  });
});
