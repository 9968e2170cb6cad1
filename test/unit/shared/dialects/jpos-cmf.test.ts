import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { listExceptions } from '../../../../shared/ledger/exception-items.ts';
import { postedOn } from '../../../conformance/issuer.ts';
import { digits, newPan, repeatOf } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';
import { orders } from './ledger-checks.ts';

let host;
let pan;
let stan = 0;

const settings = { currency: 'USD', unacknowledged: ['N'], cardFile: 'CARD' };

beforeEach(async () => {
  host = memoryPipeline({ link: { dialect: 'jpos-cmf', settings } });
  pan = await host.addCard(10_000);
});

afterEach(async () => expect(await host.differences()).toEqual([]));

const usd = (minor) => `8402${digits(minor, 12)}`;

function message(mti, fields) {
  stan += 1;
  return { mti, fields: { 7: '1221120000', 11: digits(stan, 6), 12: '20261221120000', 32: '123', ...fields } };
}

const card = (mti, minor, fields) => message(mti, { 2: pan, 3: '000000', 4: usd(minor), 41: 'T', 42: 'M', ...fields });
const naming = ({ mti, fields }) => ({ 56: `${mti}${fields[11]}${fields[7]}${fields[32]}` });
const lifeCycle = { 21: Buffer.from('1ABCDE1234567890').toString('hex') };

async function codes(...messages) {
  const answers = [];
  for (const each of messages) answers.push((await host.send(each))?.fields[39] ?? 'none');
  return answers.join(' ');
}

async function expectBalances(ledger, available) {
  expect(await host.balances(pan)).toEqual({ ledger, available });
  expect(await postedOn(host, 'demo')).toBe(10_000 - ledger);
}

async function totals() {
  const figures = host.dialect.interpret(await host.send(message('2500', { 3: '920000' }))).outcome.totals;
  return Object.fromEntries(Object.entries(figures).flatMap(([name, value]) => (value ? [[name, Number(value)]] : [])));
}

describe('function codes', () => {
  it('raises, replaces and completes a hold within its life cycle', async () => {
    const step = (mti, minor, code) => host.send(card(mti, minor, { ...lifeCycle, 24: code }));
    await step('2100', 3_000, '101');
    await step('2100', 1_000, '106');
    await expectBalances(10_000, 6_000);
    await step('2100', 5_000, '102');
    await expectBalances(10_000, 5_000);
    await step('2200', 4_500, '202');
    await expectBalances(5_500, 5_500);
  });

  it('completes a hold by its approval code alone', async () => {
    const { fields } = await host.send(card('2100', 3_000));
    await host.send(card('2220', 2_000, { 38: fields[38] }));

    await expectBalances(8_000, 8_000);
  });

  it.each([
    ['400', 10_000],
    ['401', 7_000],
  ])('with %s reverses all authorizations or the last', async (code, available) => {
    const increment = card('2100', 1_000, { ...lifeCycle, 24: '106' });
    const reversal = card('2420', 1_000, { ...lifeCycle, ...naming(increment), 24: code });

    expect(await codes(card('2100', 3_000, lifeCycle), increment, reversal)).toBe('0000 0000 0000');
    await expectBalances(10_000, available);
  });

  it('approves a part only where the terminal can take that', async () => {
    expect(await codes(card('2100', 12_000), card('2100', 12_000, { 24: '181' }))).toBe('1016 0002');
    await expectBalances(10_000, 0);
  });

  it('does not take a token for a card', async () => {
    expect(await codes(card('2200', 100, { 24: '183' }))).toBe('1015');
  });
});

it('voids a sale and a refund, where a range of processing codes would post them again', async () => {
  const [sale, refund] = [card('2200', 3_000), card('2200', 500, { 3: '200000', ...lifeCycle })];
  const voids = [
    card('2200', 3_000, { 3: '020000', ...naming(sale) }),
    card('2200', 500, { 3: '220000', ...lifeCycle }),
  ];

  expect(await codes(sale, refund, ...voids)).toBe('0000 0000 0000 0000');
  await expectBalances(10_000, 10_000);
});

describe('a life cycle of several messages', () => {
  const numbered = (sequence) => ({ 21: `${lifeCycle[21]}${digits(sequence, 4)}` });
  const voiding = (minor, fields) => card('2200', minor, { 3: '020000', ...fields });

  it('has the presentment voided whose sequence number the void has', async () => {
    const presentments = [card('2220', 1_000, numbered(1)), card('2220', 2_000, numbered(2))];

    expect(await codes(...presentments, voiding(1_000, numbered(1)))).toBe('0000 0000 0000');
    await expectBalances(8_000, 8_000);
  });

  it.each(orders(['request', 'advice', 'reversal']))('completes a stand-in’s hold: %s, %s, %s', async (...order) => {
    const request = card('2100', 3_000, lifeCycle);
    const reversal = card('2420', 3_000, { 24: '400', 25: '4021', ...naming(request) });
    const sent = { request, advice: card('2120', 3_000, lifeCycle), reversal };
    await codes(...order.map((name) => sent[name]), card('2200', 2_000, { ...numbered(1), 24: '202' }));

    await expectBalances(8_000, 8_000);
  });

  it('has its sale voided, and not the refund that followed', async () => {
    await codes(card('2200', 3_000, lifeCycle), card('2200', 500, { 3: '200000', ...lifeCycle }));
    await codes(voiding(3_000, lifeCycle));

    await expectBalances(10_500, 10_500);
  });

  it.each(orders(['void', 'entry']))('keeps a lost presentment that is entered again: %s, %s', async (...order) => {
    const lost = card('2220', 1_000, lifeCycle);
    const sent = { void: voiding(1_000, { ...lifeCycle, ...naming(lost) }), entry: card('2220', 1_000, lifeCycle) };
    await codes(...order.map((name) => sent[name]));

    await expectBalances(9_000, 9_000);
  });

  it('holds only the last replacement of an authorization that never came', async () => {
    await codes(...[3_000, 3_000, 2_000].map((minor) => card('2120', minor, { ...lifeCycle, 24: '102' })));

    await expectBalances(10_000, 8_000);
  });
});

it('counts only what each partial reversal undid', async () => {
  const sale = card('2200', 3_000);
  const undo = (minor) => card('2420', minor, { ...naming(sale), 24: '402' });
  const first = undo(500);
  await codes(sale, first, repeatOf(first), undo(200), card('2100', 100), card('2100', 0, { 3: '300000' }));

  await expectBalances(7_700, 7_600);
  expect(await totals()).toEqual({
    debitAmount: 3_000,
    debitCount: 1,
    creditReversalAmount: 700,
    creditReversalCount: 2,
    authorizationCount: 1,
    inquiryCount: 1,
  });
});

it('compares the sums of fees and the net amount', async () => {
  await host.send(card('2200', 1_000, { 46: '008402D00000150000000008402D00000150' }));
  const stated = (fees, net) =>
    message('2520', { 110: `00${digits(fees, 12)}${digits(1, 10)}`, 97: `D08402${digits(net, 16)}` });

  expect(await codes(stated(150, 1_150), stated(151, 1_150), stated(150, 1_000))).toBe('5000 5004 5004');
});

it('counts a fee collection and a chargeback once, and moves no money', async () => {
  const collection = message('2720', { 24: '700', 46: '028402D00000150000000008402D00000150' });
  const claims = [collection, repeatOf(collection), card('2422', 400, { 24: '450' })];

  expect(await codes(...claims, message('2520', { 97: `C08402${digits(250, 16)}` }))).toBe('0000 0000 0000 5000');
  expect(await totals()).toEqual({ creditChargebackAmount: 400, creditChargebackCount: 1, feeCollectionCount: 1 });
  await expectBalances(10_000, 10_000);
});

it('counts the cancellation of a fee collection by its own sign', async () => {
  const fees = (code, amount) => message('2720', { 24: code, 46: `028402${amount}000000008402${amount}` });
  const cancellation = fees('701', 'C00000100');
  await codes(fees('700', 'D00000150'), cancellation, repeatOf(cancellation));
  const { fields } = await host.send(message('2500', { 3: '920000' }));

  expect([fields[109], fields[110]]).toEqual([100, 150].map((minor) => `02${digits(minor, 12)}${digits(0, 10)}`));
  expect(fields[97]).toBe(`D08402${digits(50, 16)}`);
});

it.each([
  ['000000', { creditChargebackAmount: 400, debitChargebackAmount: 150 }],
  ['200000', { creditChargebackAmount: 150, debitChargebackAmount: 400 }],
])('counts a chargeback of a chargeback of %s on the other side', async (type, amounts) => {
  const first = card('2422', 400, { 3: type });
  await codes(first, card('2442', 150, { 3: type, ...naming(first) }));

  expect(await totals()).toEqual({ ...amounts, creditChargebackCount: 1, debitChargebackCount: 1 });
  await expectBalances(10_000, 10_000);
});

it('verifies a card without an amount', async () => {
  const verify = (number) => message('2104', { 2: number, 24: '113' });

  expect(await codes(verify(pan), verify('4000009999999995'))).toBe('0000 1018');
  await expectBalances(10_000, 10_000);
});

it('posts a notification once, and answers it unless field 68 says not to', async () => {
  const [quiet, loud] = ['N00000001', 'Y00000002'].map((control) => card('2240', 1_000, { 68: control }));

  expect(await codes(quiet, quiet)).toBe('none none');
  expect(await host.send(loud)).toMatchObject({ mti: '2250', fields: { 68: 'Y00000002' } });
  await expectBalances(8_000, 8_000);
});

describe('file actions', () => {
  const file = (code, fields) => message('2304', { 2: pan, 24: code, 101: 'HOTCARD', ...fields });

  it('lists a card and takes it off the list', async () => {
    const steps = [file('300', { 25: '3001' }), card('2200', 1), file('302'), card('2200', 1)];

    expect(await codes(...steps)).toBe('0000 2009 0000 0000');
  });

  it('deactivates and activates a card', async () => {
    const turn = (code) => message('2300', { 2: pan, 3: code });

    expect(await codes(turn('010000'), card('2200', 1), turn('000000'), card('2200', 1))).toBe('0000 1004 0000 0000');
  });

  it('does not activate a stolen card', async () => {
    const turn = (code) => message('2300', { 2: pan, 3: code });
    const steps = [file('300', { 25: '3001' }), turn('010000'), turn('000000'), card('2200', 1)];

    expect(await codes(...steps)).toBe('0000 0000 3006 2009');
  });

  const record = (code, fields) => file(code, { 101: 'CARD', ...fields });

  it('adds a card with an empty account, which then takes traffic', async () => {
    pan = newPan();
    const add = record('300', { 35: `${pan}=4912101000` });

    expect(await codes(record('304'), record('301', { 14: '4912' }), add, add)).toBe('3002 3002 0000 0000');
    expect(await host.card(pan)).toMatchObject({ expiry: '4912', serviceCode: '101', product: 'visa-debit' });
    expect(await codes(card('2200', 1), card('2200', 500, { 3: '200000' }), card('2200', 200))).toBe('1016 0000 0000');
    expect(await host.balances(pan)).toEqual({ ledger: 300, available: 300 });
  });

  it('changes and deletes a card, and neither touches its account nor brings it back', async () => {
    const steps = [record('301', { 14: '4801' }), card('2200', 1, { 14: '4912' }), card('2200', 1, { 14: '4801' })];

    expect(await codes(...steps)).toBe('0000 1001 0000');
    expect(await codes(record('302'), record('300', { 14: '4801' }), card('2200', 1))).toBe('0000 0000 1004');
    await expectBalances(9_999, 9_999);
  });

  it.each([
    ['without an expiry', {}, {}, '3006'],
    ['of no product', {}, { 2: '9999990000000001', 14: '4912' }, '3002'],
    ['with data that it would not keep', {}, { 14: '4912', 113: '00' }, '3001'],
    ['on a link without a currency', { currency: undefined }, { 14: '4912' }, '3006'],
    ['on a link without a card file', { cardFile: undefined }, { 14: '4912' }, '3001'],
  ])('adds no card %s', async (_, changed, fields, code) => {
    const kept = Object.entries({ ...settings, ...changed }).filter(([, value]) => value);
    host = memoryPipeline({ link: { dialect: 'jpos-cmf', settings: Object.fromEntries(kept) } });
    const add = record('300', fields);

    expect(await codes(add)).toBe(code);
    expect(await host.card(add.fields[2])).toBeUndefined();
  });

  it('refuses to maintain other records', async () => {
    expect(await codes(file('300', { 101: 'CUSTOMER' }))).toBe('3001');
  });
});

describe('batch control', () => {
  const control = (code, count, id = 'BATCH1') => message('2804', { 24: code, 69: digits(count, 8) + id });
  const [header, trailer] = ['840', '841'].map((code) => (count, id) => control(code, count, id));
  const item = (sequence) => card('2240', 10, { 68: `N${digits(sequence, 8)}` });
  const faults = async () => (await Array.fromAsync(listExceptions(host.table, false))).map(({ detail }) => detail);
  const later = 99_999_999;

  /** Copies as the edge received them, a millisecond apart. */
  const received = (...messages) =>
    messages.map((each) => {
      host.clock.nowMs += 1;
      const attempt = host.newAttempt();
      return async () => (await host.send(each, attempt))?.fields[39];
    });

  async function lastCode(...messages) {
    let code;
    for (const copy of received(...messages)) code = await copy();
    return code;
  }

  it.each([{}, { 69: '%0000002BATCH1' }])('refuses a header without a count: %j', async (fields) => {
    const { codec, read } = host.dialect;

    expect(read(codec.pack(message('2804', { 24: '840', ...fields })))).toMatchObject({
      kind: 'rejected',
      outcome: { result: 'format-error', faultyField: 69 },
    });
  });

  it.each([
    [2, 2],
    [later, 2],
    [2, later],
  ])('accepts a whole batch whose header counts %i and whose trailer %i', async (first, last) => {
    const collection = message('2740', { 24: '700', 46: '028402D00000150000000008402D00000150', 68: 'N00000002' });
    const reconciliation = message('2540', { 68: 'N00000003' });

    expect(await lastCode(header(first), item(1), collection, reconciliation, trailer(last))).toBe('0000');
    await expectBalances(9_990, 9_990);
  });

  it('refuses the trailer until a lost message is sent again, and counts a repeat once', async () => {
    const [first, lost, third, end] = [item(1), item(2), item(3), trailer(3)];

    expect(await lastCode(header(3), first, first, third, end)).toBe('8001');
    expect(await faults()).toEqual(['message 2 of 3 has not come']);
    expect(await lastCode(lost, third, end)).toBe('0000');
    expect(await faults()).toEqual([]);
    await expectBalances(9_970, 9_970);
  });

  it.each([
    ['no header came', () => [item(1), trailer(1)]],
    ['more than 1 messages came', () => [header(1), item(1), item(2), trailer(1)]],
    ['the header counts 2 and the trailer 1', () => [header(2), item(1), trailer(1)]],
    ['neither the header nor the trailer has a count', () => [header(later), item(1), trailer(later)]],
    ['message 1 of 1 has not come', () => [header(1, 'OLD'), item(1), trailer(1, 'OLD'), header(1), trailer(1)]],
  ])('refuses a trailer where %s', async (fault, messages) => {
    expect([await lastCode(...messages()), await faults()]).toEqual(['8001', [fault]]);
  });

  it('counts messages that overtook their header, and none of the next batch', async () => {
    const [start, first, end, next, ...nextItems] = received(
      header(1),
      item(1),
      trailer(1),
      header(2, 'B2'),
      item(1),
      item(2),
    );
    for (const copy of [first, ...nextItems, next, start]) await copy();

    expect([await end(), await lastCode(trailer(2, 'B2'))]).toEqual(['0000', '0000']);
  });

  it('waits for a message that the trailer overtook', async () => {
    const [start, only, end] = received(header(1), item(1), trailer(1));
    await start();
    host.table.backoff = only;

    expect([await end(), await faults()]).toEqual(['0000', []]);
  });

  it('goes on from where it stopped in a batch too long for one trailer', async () => {
    const count = 20_001;
    await lastCode(header(count));
    const { get } = host.table;
    const arrived = (key) => ({
      ...key,
      format: 1,
      atMs: Number(key.pk.split('#')[2]) <= count ? [host.clock.nowMs] : [],
    });
    host.table.get = async (keys) => (keys[0].pk.startsWith('transfer-arrival#') ? keys.map(arrived) : get(keys));

    expect([await lastCode(trailer(count)), await lastCode(trailer(count))]).toEqual(['8001', '0000']);
  });

  it('refuses a file transfer, and a header without a batch id', async () => {
    const file = message('2804', { ...header(1).fields, 70: digits(1, 18) });

    expect(await codes(file, header(1, ''))).toBe('1015 9100');
  });
});

it('keeps the peer’s error notices, and never answers an error with an error', async () => {
  expect(await codes(message('2644', { 24: '652' }), { mti: '2644', fields: {} })).toBe('none none');
  const notices = await Array.fromAsync(listExceptions(host.table, false));
  expect(notices.map(({ topic }) => topic).sort()).toEqual(['peer-error', 'rejected']);
});

it.each([
  ['void reversal', '0000 0000'],
  ['reversal void', '9114 1824'],
])('lets a sale stand whose void is reversed: %s', async (order, expected) => {
  const sale = card('2200', 1_000);
  const voided = card('2200', 1_000, { 3: '020000', ...naming(sale) });
  const sent = { void: voided, reversal: card('2420', 1_000, { 3: '020000', ...naming(voided) }) };
  await host.send(sale);

  expect(await codes(...order.split(' ').map((name) => sent[name]))).toBe(expected);
  await expectBalances(9_000, 9_000);
  expect(await totals()).toEqual({ debitCount: 1, debitAmount: 1_000 });
});

it('takes back the fees of a void that is reversed', async () => {
  const fee = (sign) => ({ 46: `008402${sign}00000150000000008402${sign}00000150` });
  const sale = card('2200', 1_000, fee('D'));
  const voided = card('2200', 1_000, { 3: '020000', ...fee('C'), ...naming(sale) });
  await host.send(sale);
  const net = async () => (await host.send(message('2500', { 3: '920000' }))).fields[97];

  expect(await codes(voided)).toBe('0000');
  expect(Number((await net()).slice(-16))).toBe(0);
  expect(await codes(card('2420', 1_000, { 3: '020000', ...fee('D'), ...naming(voided) }))).toBe('0000');
  expect(await net()).toBe(`D08402${digits(1_150, 16)}`);
});

describe('fee totals', () => {
  const feeOf = (type, sign, minor) =>
    `${type}${`8402${sign}${digits(minor, 8)}`}00000000${`8402${sign}${digits(minor, 8)}`}`;
  const total = (type, minor, count) => `${type}${digits(minor, 12)}${digits(count, 10)}`;
  const debits = total('00', 50, 2) + total('02', 700, 0);

  beforeEach(() =>
    codes(
      card('2200', 1_000, { 46: feeOf('00', 'D', 20) + feeOf('07', 'C', 5) }),
      card('2100', 1_000, { 46: feeOf('00', 'D', 30) }),
      message('2720', { 24: '700', 46: feeOf('02', 'D', 700) }),
    ),
  );

  it('are given by type, and a collection is counted in field 75 alone', async () => {
    const { fields } = await host.send(message('2500', { 3: '920000' }));

    expect([fields[109], fields[110]]).toEqual([total('07', 5, 1), debits]);
    expect(fields[75]).toBe([1, 0, 0, 0, 1, 0, 0, 0, 0].map((count) => digits(count, 10)).join(''));
  });

  it('take in every set, of any type', async () => {
    const sets = feeOf('00', 'D', 1) + feeOf('00', 'D', 2) + feeOf('15', 'D', 4);
    await codes(card('2200', 1_000, { 46: sets }), message('2720', { 24: '700', 46: sets }));

    expect((await host.send(message('2500', { 3: '920000' }))).fields[110]).toBe(
      total('00', 57, 5) + total('02', 707, 0),
    );
  });

  it('take in the fee of a chargeback', async () => {
    await host.send(card('2422', 400, { 46: feeOf('07', 'C', 25) }));

    expect((await host.send(message('2500', { 3: '920000' }))).fields[109]).toBe(total('07', 30, 2));
  });

  it('take in no collection in two currencies', async () => {
    const sets = feeOf('02', 'D', 1) + feeOf('02', 'D', 2).replaceAll('8402', '9782');

    expect(await codes(message('2720', { 24: '700', 46: sets }), message('2520', { 110: debits }))).toBe('9100 5000');
  });

  it('differ by their number alone', async () => {
    const stating = (figures) => message('2520', { 110: figures });

    expect(await codes(stating(debits), stating(total('00', 50, 3) + total('02', 700, 0)))).toBe('5000 5004');
  });
});
