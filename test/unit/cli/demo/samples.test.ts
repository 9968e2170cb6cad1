import { describe, expect, it } from 'vitest';
import { sampleCards, samplePin, testCardOf } from '../../../../cli/demo/cards.ts';
import { loadCards, purchasesOver } from '../../../../cli/demo/load-cards.ts';
import { samplesOf, sendSample } from '../../../../cli/demo/samples.ts';
import { runTour } from '../../../../cli/demo/tour.ts';
import { cardKeysFor } from '../../../../shared/demo/card-keys.ts';
import { samples } from '../../../../shared/demo/sample-messages.ts';
import { dialects } from '../../../../shared/dialects/registry.ts';
import { formatMoney } from '../../../../shared/model/money.ts';
import { transact } from '../../../../shared/platform/table/unit-of-work.ts';
import { terminalRef } from '../../../../shared/terminals/terminal-items.ts';
import { demoPeer } from '../../../support/demo-peer.ts';

/** The samples for which a specification has no message. Every other dialect must carry them all. */
const lacks = {
  smartvista: ['totals'],
  euronet: ['totals'],
  'mexico-bic': ['chip', 'hold', 'completion', 'totals'],
  nibss: ['sign-on', 'totals'],
  'elavon-eisop': ['sign-on', 'cash', 'balance'],
  cb2a: ['balance', 'completion', 'totals'],
  central1: ['swipe', 'chip', 'cash', 'hold', 'completion', 'totals'],
};

const skips = {
  'mexico-bic': ['Chip and PIN', 'Wrong PIN', 'Cash with PIN', 'Hotel hold'],
  hypercom: ['Casino'],
  'elavon-eisop': ['Casino', 'Balance'],
  cb2a: ['Hotel hold', 'Balance'],
  central1: ['Chip and PIN', 'Wrong PIN', 'Cash with PIN', 'Hotel hold', 'Casino'],
};

/** What each sample of 12.00 takes from the available balance. */
const takes = { purchase: 1, swipe: 1, chip: 1, cash: 1, hold: 1, repeat: 1, completion: 1, refund: -1 };

const { pan } = sampleCards.visa;
const sale = { card: testCardOf(sampleCards.visa), amount: { minor: 1_200n, currency: '840' }, mcc: '5411' };
const send = ({ peer, nextAtc }, name, more) => sendSample(peer, name, { ...sale, ...more }, nextAtc);
const resultsOf = (exchanges) => exchanges.map(({ outcome }) => outcome.result).join(' ');

describe.each(dialects.map(({ name }) => name))('the demo in %s', (name) => {
  it('answers each sample that the dialect has a message for, and moves its money once', async () => {
    const host = await demoPeer(name);
    const carried = samplesOf(host.dialect);
    expect(Object.keys(samples).filter((each) => !carried.includes(each))).toEqual(lacks[name] ?? []);

    for (const sample of carried.filter((each) => each !== 'totals')) {
      const before = await host.balances(pan);
      expect(resultsOf(await send(host, sample)), sample).toMatch(/^((approved|acknowledged) ?)+$/);
      const { available } = await host.balances(pan);
      // A refund that is only authorized is not the cardholder's until it is cleared.
      const factor = sample === 'refund' && name === 'cb2a' ? 0 : (takes[sample] ?? 0);
      expect(before.available - available, sample).toBe(factor * 1_200);
    }
    if (carried.includes('totals')) {
      // The sample terminal is a dual-message partner of Elavon's, which has no batch to close.
      const answers =
        name === 'elavon-eisop' ? /^unsupported-transaction$/ : /-balance$|^(totals-unavailable|acknowledged)$/;
      expect(resultsOf(await send(host, 'totals'))).toMatch(answers);
    }
    expect(await host.differences()).toEqual([]);
  });

  it('shows each step of the tour that it can carry, with the verdict that the step is about', async () => {
    const host = await demoPeer(name);
    const outcomes = [];
    const peer = {
      ...host.peer,
      send: (request) => host.peer.send(request).then((reply) => outcomes.push(reply) && reply),
    };

    const { exchanges, skipped } = await runTour(peer, host.target, host.nextAtc);

    expect(skipped).toEqual(skips[name] ?? []);
    const refused = outcomes.filter(
      (reply) => !/^(approved|acknowledged)$/.test(host.dialect.interpret(reply).outcome.result),
    );
    const declines = ['Wrong PIN', 'Empty account', 'Stolen card', 'Casino'].filter(
      (title) => !skipped.includes(title),
    );
    const shown = exchanges.filter(({ title }) => declines.includes(title));
    expect(shown.map(({ verdict }) => verdict.split(' ')[0])).toEqual(
      refused.map((each) => host.dialect.interpret(each).code),
    );
    const spent =
      1_250 + (skipped.includes('Cash with PIN') ? 0 : 2_000) + (skipped.includes('Hotel hold') ? 0 : 8_000);
    expect((await host.balances(pan)).available).toBe(1_000_000 - spent);
    if (!skipped.includes('Balance')) {
      expect(exchanges.at(-1).remark).toBe(
        `${formatMoney({ minor: BigInt(1_000_000 - spent), currency: '840' })} available`,
      );
    }
  });
});

it('names the samples that there are, and sends nothing, when the dialect has no message for one', async () => {
  const host = await demoPeer('cb2a');

  await expect(send(host, 'completion')).rejects.toThrow(
    /^cb2a has no message for the sample "completion"; its samples are echo, sign-on, purchase, /,
  );
  expect((await host.balances(pan)).available).toBe(1_000_000);
});

it('tells a fault of the sale from a lack of the dialect', async () => {
  const host = await demoPeer('mexico-bic');

  await expect(send(host, 'swipe', { pin: samplePin })).rejects.toThrow('--pin: mexico-bic has no place for a PIN');
  await expect(send(host, 'swipe', { amount: { minor: 10n ** 13n, currency: '840' } })).rejects.toThrow(
    'cannot carry this transaction amount',
  );
});

it.each(['hypercom', 'nibss'])("takes a PIN under the zone key until %s's terminal downloads its own", async (name) => {
  const host = await demoPeer(name);
  const downloading = { pin: samplePin, keys: cardKeysFor(pan, host.target) };

  expect(resultsOf(await send(host, 'swipe', { pin: samplePin }))).toBe('approved');
  expect(resultsOf(await send(host, 'swipe', downloading))).toBe('approved');
  expect(resultsOf(await send(host, 'swipe', downloading))).toBe('approved');
  await host.seed();
  expect(resultsOf(await send(host, 'swipe', { pin: samplePin }))).not.toBe('approved');
});

it('leaves a terminal as its operator set it when the host starts again', async () => {
  const host = await demoPeer('hypercom');
  const ref = terminalRef('demo', 'TERM0001');
  await transact(host.table, async (unit) => unit.put(ref, { ...(await unit.read(ref)), status: 'blocked' }));

  await host.seed();

  expect(resultsOf(await send(host, 'purchase'))).toBe('unknown-terminal');
});

it("gives a dialect file its base's terminal and samples", async () => {
  const host = await demoPeer({ name: 'our-terminals', extends: 'hypercom' });

  expect(resultsOf(await send(host, 'sign-on'))).toBe('acknowledged');
});

it.each(['euronet', 'cb2a'])('sends a load in %s', async (name) => {
  const host = await demoPeer(name);
  for (const card of loadCards(1)) await host.addCard(card.balanceMinor, card);

  expect(await purchasesOver([host.peer], 1)(0)).toMatch(/^00 /);
});
