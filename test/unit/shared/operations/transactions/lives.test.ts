import { describe, expect, it } from 'vitest';
import { toPublishedEvent } from '../../../../../events/published.ts';
import { declineReason } from '../../../../../shared/ledger/lifecycle/decline-reason.ts';
import { showTransaction } from '../../../../../shared/operations/transactions/show-transaction.ts';
import { pin } from '../../../../support/cardholder.ts';
import {
  advice,
  completionOf,
  hold,
  inquiry,
  newPan,
  purchase,
  refund,
  repeatOf,
  reversalOf,
} from '../../../../support/messages.ts';
import { orders } from '../../dialects/ledger-checks.ts';
import { following, rig, typesOf } from './rig.ts';

const part = (held, minor) => following(advice(held.fields[2], minor), held, 'completion', false);
const raise = (held, minor, relation = 'incremental') => following(hold(held.fields[2], minor), held, relation);

describe('a transaction', () => {
  // After a hold of 50.00: the messages, then the status, the held and posted amounts, and the later events.
  it.each([
    ['nothing more', () => [], 'pending 5000 0', []],
    ['a repeat', (held) => [repeatOf(held)], 'pending 5000 0', []],
    ['a completion', (held) => [completionOf(held, 4_200)], 'settled 0 4200', ['completion']],
    ['an increment', (held) => [raise(held, 1_500)], 'pending 6500 0', ['incremental']],
    ['a declined increment', (held) => [raise(held, 9_000)], 'pending 5000 0', ['authorization']],
    ['a replacement', (held) => [raise(held, 2_000, 'replacement')], 'pending 2000 0', ['replacement']],
    ['a partial reversal', (held) => [reversalOf(held, { stands: 1_000 })], 'pending 1000 0', ['reversal']],
    ['a reversal', (held) => [reversalOf(held)], 'reversed 0 0', ['reversal']],
    ['one of several completions', (held) => [part(held, 2_000)], 'pending 3000 2000', ['completion']],
    [
      'completions that use it up',
      (held) => [part(held, 2_000), part(held, 3_000)],
      'settled 0 5000',
      ['completion', 'completion'],
    ],
    [
      'two final completions',
      (held) => [completionOf(held, 4_000), completionOf(held, 4_500)],
      'settled 0 4500',
      ['completion', 'completion'],
    ],
    [
      'a completion that is reversed',
      (held) => [completionOf(held, 4_000)].flatMap((each) => [each, reversalOf(each)]),
      'pending 5000 0',
      ['completion', 'reversal'],
    ],
  ])('is a hold with %s', async (_, rest, figures, events) => {
    const { pan, send, only } = await rig();
    const held = hold(pan, 5_000);
    await send(held, ...rest(held));

    const transaction = await only();
    expect(`${transaction.status} ${transaction.heldMinor} ${transaction.postedMinor}`).toBe(figures);
    expect(typesOf(transaction)).toEqual(['authorization', ...events]);
    expect(transaction).toMatchObject({ result: 'approved', reason: null, amount: { minor: '5000' } });
    for (const figure of ['heldMinor', 'postedMinor']) {
      const total = transaction.events.reduce((sum, event) => sum + Number(event[figure]), 0);
      expect(`${total}`).toBe(transaction[figure]);
    }
  });

  it('expires, and is settled by a completion that comes even later', async () => {
    const { pan, send, only, expireHolds } = await rig();
    const held = hold(pan, 5_000);
    await send(held);
    expect((await only()).expiresAt).toBe('2026-12-28T12:00:01.000Z');
    await expireHolds();
    expect(await only()).toMatchObject({ status: 'expired', heldMinor: '0', expiresAt: undefined });
    await send(completionOf(held, 4_000));

    const transaction = await only();
    expect(transaction).toMatchObject({ status: 'settled', postedMinor: '4000' });
    expect(typesOf(transaction)).toEqual(['authorization', 'expiry', 'completion']);
  });

  it('is reversed when its approval never reached the peer', async () => {
    const { host, pan, only } = await rig();
    const [sale, attempt] = [purchase(pan, 1_000), host.newAttempt()];
    await host.send(sale, attempt);
    await host.void(sale, attempt);

    expect(await only()).toMatchObject({
      status: 'reversed',
      postedMinor: '0',
      events: [{ postedMinor: '1000' }, { type: 'time-out-reversal', postedMinor: '-1000' }],
    });
  });

  it('is below zero for a refund, and nothing for an inquiry', async () => {
    const { pan, send, list, agrees } = await rig();
    await send(refund(pan, 700), inquiry(pan));

    expect(await list()).toMatchObject([
      { type: 'balance', status: 'settled', heldMinor: '0', postedMinor: '0' },
      { type: 'refund', status: 'settled', postedMinor: '-700' },
    ]);
    await agrees();
  });

  it('is listed under both accounts of a transfer', async () => {
    const { host, pan, card, send, list, only } = await rig();
    const { accountId } = await host.card(await host.addCard(0));
    await send(purchase(pan, 2_500, { 3: '400000', 103: accountId }));

    const figures = {
      accountId: card.accountId,
      postedMinor: '2500',
      toAccountId: accountId,
      transferredMinor: '2500',
    };
    expect(await only()).toMatchObject(figures);
    expect(await list({ accountId })).toMatchObject([figures]);
  });

  it("itemises fees, and gives a foreign amount in the account's currency too", async () => {
    const fees = [{ name: 'abroad', unless: { currencies: ['USD'] }, basisPoints: 250 }];
    const { host, send, only, entries } = await rig({ products: { travel: { fees } } });
    const sale = purchase(await host.addCard(10_000, { product: 'travel' }), 1_000, {
      6: '000000001200',
      49: '978',
      51: '840',
    });
    await send(sale, reversalOf(sale, { stands: 250 }));

    const fee = { kind: 'issuer', name: 'abroad', heldMinor: '0', postedMinor: '30' };
    const amounts = [
      { amount: { minor: '1000', currency: '978' }, billingAmount: { minor: '1200', currency: '840', exponent: 2 } },
      { amount: { minor: '750', currency: '978' }, billingAmount: { minor: '900', currency: '840', exponent: 2 } },
    ];
    const transaction = await only();
    expect(transaction).toMatchObject({ currency: '840', postedMinor: '330', fees: [fee], events: amounts });
    expect(transaction.events.map((event) => event.fees)).toEqual([[fee], []]);
    expect((await entries()).map(toPublishedEvent)).toMatchObject(amounts);
  });
});

describe('the lifecycle id', () => {
  const lives = {
    'a hold and its completion': (held) => [[held, completionOf(held, 4_000)], 'settled 0 4000'],
    'a hold and its reversal': (held) => [[held, reversalOf(held)], 'reversed 0 0'],
    'a hold, a partial reversal and a completion': (held) => [
      [held, reversalOf(held, { stands: 3_000 }), completionOf(held, 2_500)],
      'settled 0 2500',
    ],
    'a hold and two partial reversals': (held) => [
      [held, reversalOf(held, { stands: 3_000 }), reversalOf(held, { stands: 2_000 })],
      'pending 2000 0',
    ],
    'a hold and two of several completions': (held) => [
      [held, part(held, 1_000), part(held, 1_500)],
      'pending 2500 2500',
    ],
    'a hold and its replacement': (held) => [[held, raise(held, 2_000, 'replacement')], 'pending 2000 0'],
    'a request, its reversal and the advice that stands in for it': (held) => {
      const request = purchase(held.fields[2], 900);
      const standIn = (_, originalsOf) => ({ standsInFor: originalsOf(reversalOf(request)) });
      return [[request, reversalOf(request), { ...advice(held.fields[2], 900), as: standIn }], 'settled 0 900'];
    },
  };

  it.each(Object.entries(lives))('is one for %s, in any order', async (_, life) => {
    const count = life(hold(newPan(), 5_000))[0].length;
    for (const order of orders([...Array(count).keys()])) {
      const { pan, send, only, entries } = await rig();
      const [messages, figures] = life(hold(pan, 5_000));
      await send(...order.map((index) => messages[index]));

      const { id, status, heldMinor, postedMinor, events } = await only();
      const published = (await entries()).map(toPublishedEvent);
      expect(`${status} ${heldMinor} ${postedMinor}`, `${order}`).toBe(figures);
      expect(published.map(({ lifecycleId }) => lifecycleId)).toEqual(published.map(() => id));
      expect(events.map((event) => event.id).sort()).toEqual(published.map((event) => event.id).sort());
    }
  });

  it('of a reversal that overtook a completion leads to the hold, once the completion has come', async () => {
    const { pan, send, only, entries, attempt, perform } = await rig();
    const held = hold(pan, 5_000);
    const completion = completionOf(held, 4_000);
    await send(held, reversalOf(completion, { stands: 3_000 }));
    const early = { id: (await entries()).find(({ event }) => event === 'reversal').lifecycleId };
    expect((await attempt(showTransaction, early)).refusal.code).toBe('transaction-not-found');
    await send(completion);

    const transaction = await only();
    expect(transaction.postedMinor).toBe('3000');
    expect(typesOf(transaction)).toEqual(['authorization', 'reversal', 'completion']);
    for (const id of [early.id, transaction.events[2].id]) {
      expect(await perform(showTransaction, { id })).toEqual(transaction);
    }
  });

  it('differs for sales whose original data is the same filler', async () => {
    const { pan, send, list, agrees } = await rig();
    const never = hold(pan, 1);
    await send(reversalOf(never, { stands: 1 }), completionOf(never, 100), completionOf(never, 200));

    expect((await list()).map(({ postedMinor }) => postedMinor)).toEqual(['200', '100']);
    await agrees();
  });

  it("is not taken from another card's message", async () => {
    const { host, pan, send, list, agrees } = await rig();
    const held = hold(pan, 5_000);
    await send(held, completionOf(held, 300, { fields: { 2: await host.addCard(1_000) } }));

    expect((await list()).map(typesOf).map((types) => types.length)).toEqual([1, 1]);
    await agrees();
  });
});

describe('the reason for a decline', () => {
  it('is on the transaction and its event, with the checks', async () => {
    const { pan, card, send, list } = await rig();
    await send(purchase(pan, 20_000), purchase(newPan(), 100), purchase(pan, 100, pin(pan, '9999')));

    const reason = 'The available balance does not cover the amount and its fees.';
    expect(await list({ status: 'declined' })).toMatchObject([
      { result: 'wrong-pin', reason: 'The PIN could not be checked.', events: [{ checks: { pin: 'unverifiable' } }] },
      { result: 'unknown-card', reason: 'No card has this number.', accountId: null },
      { result: 'insufficient-funds', reason, accountId: card.accountId, postedMinor: '0', events: [{ reason }] },
    ]);
  });

  const rules = [
    { id: 'no-bets', why: 'MCC 7995' },
    { id: 'trial', why: 'always', shadow: true },
  ];
  it.each([
    ['refused-by-rule', { rules }, 'A spending rule does not allow it. Rule no-bets: MCC 7995.'],
    [
      'card-blocked',
      { rules, checks: { cvv2: 'invalid' } },
      'The card is frozen. The security code was wrong or missing.',
    ],
    ['wrong-pin', { checks: { pin: 'invalid', cvv: 'valid' } }, 'The PIN was wrong.'],
    ['refused-by-rule', { rules, consultation: { answer: 'decline' } }, "The issuer's decision service declined it."],
    [
      'issuer-unavailable',
      { consultation: { fault: 'timed-out', fallback: 'decline' } },
      "The issuer's decision service gave no usable answer in time.",
    ],
    [
      'issuer-unavailable',
      { consultation: { fault: 'bad-answer', fallback: 'decline' } },
      "The issuer's decision service gave an answer that the host cannot use.",
    ],
  ])('says what lay behind %s', (result, more, words) => {
    expect(declineReason({ outcome: { result }, rules: [], ...more })).toBe(words);
  });
});
