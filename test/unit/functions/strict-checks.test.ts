import { describe, expect, it } from 'vitest';
import { codeOf } from '../../../shared/dialects/engine/profile/response-codes.ts';
import { testCvv2 } from '../../../shared/emv/test-card.ts';
import { demoKeys } from '../../../shared/hsm/key-store/demo-keys.ts';
import { broaderResults } from '../../../shared/model/result.ts';
import { setCardStatus } from '../../../shared/operations/cards/card-status.ts';
import { dip, pin, plastic, swipe } from '../../support/cardholder.ts';
import { dialectPeer } from '../../support/dialect-peer.ts';
import { keyedPipeline } from '../../support/keyed-pipeline.ts';
import { advice, completionOf, hold, newPan, purchase, refund } from '../../support/messages.ts';

async function cardWith(checks) {
  const host = await keyedPipeline({ product: { checks } });
  const [pan, other] = [await host.issue(), await host.issue()];
  /** The response code of the last message, and the reason on record for it. */
  async function answer(...messages) {
    const codes = await host.codes(...messages);
    return `${codes.slice(-2)} ${host.logged.findLast(({ id }) => id === 'answered').result}`;
  }
  return { host, pan, other, answer };
}

const [atm, web, shop] = [{ 3: '010000', 18: '6011' }, { 22: '812' }, { 42: 'MERCHANT0000001' }];
const today = '261221';
const chip = (pan, tags, fields, atc = 1) => dip(pan, atc, { tags: { '9A': today, ...tags }, fields });
const offlinePin = { '9F34': '410302', '9F10': '06011203A40000' };
const rightCvv2 = (pan) => testCvv2(plastic(pan), demoKeys.cardVerification.hex);
const withCvv2 = (pan, value = rightCvv2(pan)) => purchase(pan, 100, { ...web, 61: value });
const wrongCvv2s = (pan, count) =>
  Array.from({ length: count }, () => withCvv2(pan, rightCvv2(pan) === '000' ? '001' : '000'));
const wrongPins = (pan) => [1, 2, 3].map(() => purchase(pan, 100, pin(pan, '1111')));

/** A hold of 1.00, and then its completion requests, each as an amount and fields. */
function completed(pan, held, ...completions) {
  const first = hold(pan, 100, { ...shop, ...held });
  return [
    first,
    ...completions.map(([minor, fields]) =>
      completionOf(first, minor, { mti: '0200', fields: { ...shop, ...fields } }),
    ),
  ];
}

describe.each([
  ['ATM cash without a PIN', 'cashPin', '55 pin-required', (pan) => [purchase(pan, 100, { ...swipe(pan), ...atm })]],
  [
    'ATM cash with an offline PIN',
    'cashPin',
    '55 pin-required',
    (pan) => [chip(pan, { ...offlinePin, '9C': '01' }, atm)],
  ],
  [
    'cash with an offline PIN that the chip denies',
    'cashPin',
    '55 pin-required',
    (pan) => [chip(pan, { '9F34': '410302', '9C': '01' }, { 3: '010000' })],
  ],
  ['cashback without a PIN', 'cashPin', '55 pin-required', (pan) => [purchase(pan, 100, { 3: '090000' })]],
  [
    'a transfer without a PIN',
    'cashPin',
    '55 pin-required',
    (pan, other) => [purchase(pan, 100, { 3: '400000', 103: other })],
  ],
  [
    'cash while the PIN is locked',
    'cashPin',
    '75 pin-tries-exceeded',
    (pan) => [...wrongPins(pan), purchase(pan, 100, atm)],
  ],
  [
    'an online PIN in the TVR, with no block',
    'onlinePin',
    '55 online-pin-missing',
    (pan) => [chip(pan, { 95: '0000048000' })],
  ],
  [
    'an online PIN in the CVM results, with no block',
    'onlinePin',
    '55 online-pin-missing',
    (pan) => [chip(pan, { '9F34': '420300' })],
  ],
  [
    'a full stripe read with no track',
    'track',
    '05 track-missing',
    (pan) => [purchase(pan, 100, { 22: '901', 14: '4912' })],
  ],
  ['a fallback with no track', 'track', '05 track-missing', (pan) => [purchase(pan, 100, { 22: '801' })]],
  ['e-commerce with only a card number', 'cardDetails', '05 card-details-missing', (pan) => [purchase(pan, 100, web)]],
  [
    'a mail order with only a card number',
    'cardDetails',
    '05 card-details-missing',
    (pan) => [purchase(pan, 100, { 25: '08' })],
  ],
  [
    'the right CVV2 after five wrong ones',
    'cvv2Tries',
    '05 cvv2-tries-exceeded',
    (pan) => [...wrongCvv2s(pan, 5), withCvv2(pan)],
  ],
  ...['190101', '261213', '261223', '261131', '000000'].map((date) => [
    `a chip that signed on ${date}`,
    'chipDateDays',
    '05 wrong-chip-date',
    (pan) => [chip(pan, { '9A': date })],
  ]),
  ...['40', '08', '04'].map((bit) => [
    `a TVR that starts ${bit}`,
    'offlineAuthentication',
    '05 offline-authentication-failed',
    (pan) => [chip(pan, { 95: `${bit}00008000` })],
  ]),
  [
    'cash that was signed as goods',
    'chipType',
    '05 wrong-chip-type',
    (pan) => [chip(pan, {}, { ...atm, ...pin(pan) })],
  ],
  ['goods that were signed as cash', 'chipType', '05 wrong-chip-type', (pan) => [chip(pan, { '9C': '01' })]],
  [
    "another merchant's completion",
    'holdMerchant',
    '57 hold-of-other-merchant',
    (pan) => completed(pan, {}, [100, { 42: 'MERCHANT0000002' }]),
  ],
  [
    'a completion that leaves out its merchant',
    'holdMerchant',
    '57 hold-of-other-merchant',
    (pan) => completed(pan, {}, [100, { 42: undefined }]),
  ],
  [
    'a purchase completed as cash',
    'holdType',
    '57 hold-of-other-type',
    (pan) => completed(pan, {}, [100, { ...atm, ...pin(pan) }]),
  ],
  ['a completion far over its hold', 'overHoldPercent', '13 over-hold', (pan) => completed(pan, {}, [126])],
])('%s', (_, check, declined, messages) => {
  it(`is declined under strict checks, and approved without them or without ${check}`, async () => {
    const answers = [];
    for (const checks of ['strict', undefined, { [check]: false }]) {
      const { pan, other, answer } = await cardWith(checks);
      answers.push(await answer(...messages(pan, other)));
    }
    expect(answers).toEqual([declined, '00 approved', '00 approved']);
  });
});

it.each([
  ['ATM cash with a PIN', (pan) => [chip(pan, { '9C': '01', 95: '0000048000' }, { ...atm, ...pin(pan) })]],
  ['cashback with an offline PIN', (pan) => [chip(pan, { ...offlinePin, '9C': '09' }, { 3: '090000' })]],
  ['a swiped purchase without a PIN', (pan) => [purchase(pan, 100, swipe(pan))]],
  [
    'a keyed purchase while the PIN is locked',
    (pan) => [...wrongPins(pan), purchase(pan, 100, { 22: '012', 14: '4912' })],
  ],
  ['e-commerce with an expiry', (pan) => [purchase(pan, 100, { ...web, 14: '4912' })]],
  ['a card on file', (pan) => [purchase(pan, 100, { 22: '102', 25: '59' })]],
  ['a refund with only a card number', (pan) => [refund(pan, 100, web)]],
  ['an advice of cash without a PIN', (pan) => [advice(pan, 100, atm)]],
  [
    'the right CVV2 between runs of four wrong ones',
    (pan) => [...wrongCvv2s(pan, 4), withCvv2(pan), ...wrongCvv2s(pan, 4), withCvv2(pan)],
  ],
  ['a chip that signed a week ago', (pan) => [chip(pan, { '9A': '261214' })]],
  ['a chip in a time zone where it is tomorrow', (pan) => [chip(pan, { '9A': '261222' })]],
  ['a chip whose terminal tried no offline authentication', (pan) => [chip(pan, { 95: '8000008000' })]],
  ['a completion with a tip, and without the track', (pan) => completed(pan, swipe(pan), [125, { 22: '901' }])],
  ['the completion of cash that was held with a PIN', (pan) => completed(pan, { ...atm, ...pin(pan) }, [100, atm])],
])('strict checks approve %s', async (_, messages) => {
  const { pan, answer } = await cardWith('strict');
  expect(await answer(...messages(pan))).toBe('00 approved');
});

it('leaves a hold as it was after refusing its completion, and keeps the reason in the journal', async () => {
  const { host, pan, answer } = await cardWith('strict');
  await answer(...completed(pan, {}, [9_000, { ...atm, 42: 'MERCHANT0000002' }]));
  expect(await host.balances(pan)).toEqual({ ledger: 10_000, available: 9_900 });
  const results = await Array.fromAsync(host.table.scan(['journal']), ({ result }) => result);
  expect(results).toContain('hold-of-other-merchant');
});

it('counts the earlier completions of a hold against it', async () => {
  const { pan, answer } = await cardWith('strict');
  const [held, ...parts] = completed(pan, {}, [70], [56], [55]);
  const [first, over, last] = parts.map((part) => ({
    ...part,
    as: ({ follows }) => ({ follows: { ...follows, final: false } }),
  }));
  expect([await answer(held, first, over), await answer(last)]).toEqual(['13 over-hold', '00 approved']);
});

it('asks for a PIN when a purchase may be completed as cash', async () => {
  const { pan, answer } = await cardWith({ holdType: false });
  expect(await answer(...completed(pan, {}, [100, atm]))).toBe('55 pin-required');
});

describe('a locked CVV2', () => {
  it('answers a wrong one as it does the right one, until the card is unblocked', async () => {
    const { host, pan, answer } = await cardWith({ cvv2Tries: 2 });
    expect(await answer(...wrongCvv2s(pan, 2))).toBe('05 bad-cvv2');
    expect(await answer(...wrongCvv2s(pan, 1))).toBe('05 cvv2-tries-exceeded');
    await setCardStatus(host.ports, { name: 'test' }, { card: pan, status: 'active' });
    expect(await answer(withCvv2(pan))).toBe('00 approved');
  });

  it('lets no more guesses be judged when they come at once', async () => {
    const { host, pan } = await cardWith('strict');
    await Promise.all(wrongCvv2s(pan, 12).map((guess) => host.code(guess)));
    expect(host.logged.filter(({ result }) => result === 'bad-cvv2')).toHaveLength(5);
  });
});

it("has the demo's cards that start 400002 checked strictly", async () => {
  const host = await keyedPipeline();
  const pan = await host.addCard(10_000, { pan: newPan('400002'), product: 'visa-strict' });
  expect([host.ports.config.products['visa-strict'].panPrefixes, await host.code(purchase(pan, 100, atm))]).toEqual([
    ['400002'],
    '55',
  ]);
});

it.each([
  ['iso87-ascii', '55 05 05 05 05 05 05 57 57 13'],
  ['iso93-ascii', '112 100 100 100 100 100 100 119 119 110'],
  ['cb2a', '55 05 05 05 05 05 05 57 57 13'],
  ['elavon-eisop', '117 100 100 100 100 100 100 139 139 110'],
  ['euronet', '55 05 N0 N0 63 63 05 57 57 13'],
  ['fis', 'TD 89 SR SR TA TA 05 57 57 13'],
  ['hps-sid', '112 183 183 183 128 128 100 119 119 110'],
  ['hypercom', '55 05 05 05 05 05 05 58 58 13'],
  ['jpos-cmf', '1012 1029 1045 1045 1029 1029 1000 1019 1019 1010'],
  ['mastercard-mds', '55 57 57 57 57 57 57 57 57 13'],
  ['mexico-bic', '55 05 05 05 05 05 05 57 57 13'],
  ['nibss', '55 05 05 05 05 05 05 57 57 13'],
  ['postbridge', '55 05 05 05 63 A6 05 57 57 13'],
  ['smartvista', '901 833 871 871 845 890 890 804 804 857'],
])('%s has a code for each reason, and approves a strict card that is swiped', async (name, expected) => {
  const peer = await dialectPeer(name);
  const { codes } = peer.dialect.checked.profile;
  expect(
    Object.keys(broaderResults)
      .slice(0, Object.keys(broaderResults).indexOf('over-hold') + 1)
      .map((result) => codeOf(codes, result))
      .join(' '),
  ).toBe(expected);
  const pan = await peer.card({ product: 'visa-strict' });
  expect(await peer.resultOf(peer.sale(pan, 100))).toBe('approved');
});
