import { describe, expect, it } from 'vitest';
import { closeCard } from '../../../../shared/operations/cards/card-status.ts';
import { accountField, enrolCard, request } from '../../../support/central1.ts';
import { approval, askingPipeline, decision, inPart } from '../../../support/decision-service.ts';
import { keyedPipeline } from '../../../support/keyed-pipeline.ts';
import {
  advice,
  balancesIn,
  completionOf,
  hold,
  inquiry,
  purchase,
  refund,
  reversalOf,
} from '../../../support/messages.ts';

const untouched = { ledger: 10_000, available: 10_000 };
const external = (answer, { product, ...rest } = {}) =>
  askingPipeline(answer, { product: { funding: 'external', ...product }, ...rest });

/** The ledger and the available change that each event asks the issuer to book. */
const toBook = async (host) =>
  (await host.published()).flatMap(({ externalChanges = [] }) =>
    externalChanges.map((each) => [Number(each.ledgerMinor), Number(each.availableMinor)]),
  );

describe('an externally funded card', () => {
  it('spends on the word of the service, and each step says what to book', async () => {
    const host = await external(undefined, { product: { fees: [{ amount: '1.00' }] } });
    const { pan } = host;
    const [held, sale] = [hold(pan, 50_000), purchase(pan, 20_000)];
    const steps = [held, completionOf(held, 45_000), sale, reversalOf(sale, { stands: 5_000 }), refund(pan, 300)];

    expect(await host.codes(...steps, advice(pan, 700), hold(pan, 900))).toBe('00 00 00 00 00 00 00');
    host.clock.nowMs += 8 * 86_400_000;
    await host.run({ type: 'tick', job: 'expire-holds' });

    expect(await toBook(host)).toEqual([
      [0, -50_100],
      [-45_100, 5_000],
      [-20_100, -20_100],
      [15_000, 15_000],
      [300, 300],
      [-800, -800],
      [0, -1_000],
      [0, 1_000],
    ]);
    expect((await host.published()).flatMap(({ balanceChanges }) => balanceChanges)).toEqual([]);
    expect([await host.balances(pan), await host.differences()]).toEqual([untouched, []]);
    expect(await host.shown(host.service.asked[0].id)).toMatchObject({
      status: 'settled',
      heldMinor: '0',
      postedMinor: '45100',
    });
    expect(host.service.asked[0]).toMatchObject({ funding: 'external', fee: { minor: '100' } });
  });

  it('is given back what the peer was never told of', async () => {
    const host = await external(() => ({ ...approval, amountMinor: '30000' }));
    const [sale, attempt] = [inPart(purchase(host.pan, 50_000)), host.newAttempt()];

    expect(await host.code(sale, attempt)).toBe('10');
    await host.void(sale, attempt);
    expect(await toBook(host)).toEqual([
      [-30_000, -30_000],
      [30_000, 30_000],
    ]);
  });

  it("shows the service's balance, and never the account's", async () => {
    const balance = { ledgerMinor: '777', availableMinor: '-5' };
    const answers = [{ ...approval, balance }, approval, { fault: 'unreachable' }, approval];
    const host = await external(() => answers.shift(), { settings: { fallback: 'approve' } });
    const { pan } = host;

    expect(balancesIn(await host.send(inquiry(pan)))).toEqual({ ledger: 777, available: -5 });
    const asking = { ...purchase(pan, 100), as: () => ({ requestedData: ['balances'] }) };
    const statement = { ...inquiry(pan), as: () => ({ type: 'statement' }) };
    const replies = [];
    for (const each of [inquiry(pan), inquiry(pan), asking, statement]) replies.push((await host.send(each)).fields);
    expect(replies.map((fields) => [fields[39], fields[54]])).toEqual(
      ['12', '91', '00', '12'].map((code) => [code, undefined]),
    );
  });

  it("does not let a service speak for an ordinary product's balance", async () => {
    const host = await askingPipeline(() => ({ ...approval, balance: { ledgerMinor: '1', availableMinor: '1' } }));

    expect(balancesIn(await host.send(inquiry(host.pan)))).toEqual(untouched);
  });

  it('leaves a shared account to the ordinary card', async () => {
    const host = await external();
    const { accountId } = await host.card(host.pan);
    const ordinary = await host.issue({ product: 'visa-debit', account: accountId });

    expect(await host.codes(purchase(host.pan, 90_000), purchase(ordinary, 10_000), purchase(ordinary, 1))).toBe(
      '00 00 51',
    );
    expect([await host.balances(host.pan), await host.differences()]).toEqual([{ ledger: 0, available: 0 }, []]);
  });

  it('books each side of a transfer as its own card is funded', async () => {
    const host = await external();
    const ordinary = await host.issue({ product: 'visa-debit' });
    const transfer = (from, to, minor) => purchase(from, minor, { 3: '400000', 103: to });

    expect(await host.codes(transfer(host.pan, ordinary, 500), transfer(ordinary, host.pan, 200))).toBe('00 00');
    expect(await toBook(host)).toEqual([
      [-500, -500],
      [200, 200],
    ]);
    expect([await host.balances(host.pan), (await host.balances(ordinary)).ledger]).toEqual([untouched, 10_300]);
  });

  it.each([
    ['only external cards', [], [[200, 200]], 10_000],
    ['an ordinary card too', [{}], [], 10_200],
    ['an ordinary card that is closed', [{ isClosed: true }], [[200, 200]], 10_000],
  ])('books a transfer to the id of an account with %s', async (_, others, booked, ledger) => {
    const host = await external();
    const [payer, payee] = [await host.issue({ product: 'visa-debit' }), await host.issue({ account: 'payee' })];
    for (const { isClosed } of others) {
      const card = await host.issue({ product: 'visa-debit', account: 'payee' });
      if (isClosed) await closeCard(host.ports, { name: 'ann' }, { card });
    }

    expect(await host.code(purchase(payer, 200, { 3: '400000', 103: 'payee' }))).toBe('00');
    expect([await toBook(host), (await host.balances(payee)).ledger]).toEqual([booked, ledger]);
    expect([(await host.balances(payer)).ledger, await host.differences()]).toEqual([9_800, []]);
  });

  it('gives money back where it was taken, though the funding has changed since', async () => {
    const before = await keyedPipeline();
    const pan = await before.issue();
    const [held, sale] = [hold(pan, 1_000), purchase(pan, 2_000)];
    await before.codes(held, sale);
    const after = { ...before.ports.config.products.full, decision, funding: 'external' };
    before.ports.config.products.full = after;

    expect(await before.codes(reversalOf(sale), completionOf(held, 900))).toBe('00 00');
    expect([await before.balances(pan), await before.differences()]).toEqual([untouched, []]);
  });

  it('shows a member no balance', async () => {
    const host = await external(undefined, { link: { dialect: 'central1', settings: {} } });
    await enrolCard(host, 42, host.pan, { code: 'secret12' });
    const [answer] = await host.stages.banking({
      type: 'request',
      attempt: host.newAttempt(),
      context: request('2100', '0000000', { 102: accountField(42) }),
      request: {
        kind: 'banking',
        identity: 'a',
        fingerprint: 'a',
        trace: { mti: '2100' },
        order: { action: 'balances' },
        member: { id: '5000000001-1-42' },
      },
    });

    expect(answer.outcome).toEqual({ result: 'unsupported-transaction' });
  });
});
