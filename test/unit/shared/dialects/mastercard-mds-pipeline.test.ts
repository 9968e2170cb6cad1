import { describe, expect, it } from 'vitest';
import { originateAdvicesRequest } from '../../../../shared/switch/originate.ts';
import { postedOn } from '../../../conformance/issuer.ts';
import { clearingOf } from '../../../support/clearing.ts';
import { presentment } from '../../../support/clearing-files.ts';
import { cardMessage, digits, message, originalData, withFields } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';
import { memorySwitch } from '../../../support/switch.ts';
import { keptNotices, orders } from './ledger-checks.ts';

let serial = 0;
const networkData = (banknet = '') => `MD0${digits(++serial, 9)}${banknet}`;
const fromSwitch = { 15: '1221', 33: '9000000123', 43: 'CORNER SHOP', 61: '00000000000' };
const preAuthorized = { 61: '00000040000' };
const namesNothing = '0200'.padEnd(42, '0');

const card = (mti, pan, minor, fields) => cardMessage(mti, pan, minor, { ...fromSwitch, 63: networkData(), ...fields });
const following = (mti, original, reason, fields) => {
  const { 2: pan, 3: code, 4: amount, 63: network } = original.fields;
  return card(mti, pan, amount, { 3: code, 60: reason, 63: network, 90: originalData(original), ...fields });
};
const negativeAcknowledgement = ({ fields }) => message('0290', { 39: '96', 63: fields[63] });
const actual = (minor) => ({ 95: digits(minor, 12).padEnd(42, '0') });

async function linked(settings = { compareTotals: true }) {
  const host = memoryPipeline({ link: { dialect: 'mastercard-mds', settings } });
  const pan = await host.addCard(10_000);
  return {
    host,
    pan,
    balances: async () => Object.values(await host.balances(pan)),
    settles: async (stated) => (await host.send(message('0522', { 15: '1221', 60: '500', ...stated }))).fields[66],
    async sendAll(...messages) {
      for (const each of messages) await host.send(each);
    },
  };
}

it("settles a hold by the Banknet reference in its presentment's trace id", async () => {
  const { host, pan, balances, sendAll } = await linked();
  await sendAll(card('0200', pan, 1_000, { ...preAuthorized, 63: networkData('MCC01A2B3') }));

  const results = await clearingOf(host).clear(presentment(pan, 900, { networkReferences: ['MCC01A2B31221'] }));

  expect(results).toMatchObject([{ outcome: 'matched', matchedBy: 'network-reference' }]);
  expect(await balances()).toEqual([9_100, 9_100]);
});

describe('a time-out', () => {
  it.each(orders(['request', '0290', 'advice', 'reversal']))(
    'posts once in the order %s, %s, %s, %s',
    async (...order) => {
      const { host, pan, balances, sendAll } = await linked();
      const request = card('0200', pan, 1_000);
      const sent = {
        request,
        '0290': negativeAcknowledgement(request),
        advice: following('0220', request, '202', { 38: 'STND', 39: '00' }),
        reversal: following('0420', request, '4020090'),
      };
      await sendAll(...order.map((name) => sent[name]));
      expect(await balances()).toEqual([9_000, 9_000]);
      expect(await host.differences()).toEqual([]);
    },
  );

  it('leaves the stand-in advice for the terminal to reverse, under either serial number', async () => {
    const { pan, balances, sendAll } = await linked();
    const request = card('0200', pan, 1_000);
    await sendAll(request, negativeAcknowledgement(request), following('0220', request, '202', { 63: networkData() }));
    await sendAll(following('0420', request, '4530040'));
    expect(await balances()).toEqual([10_000, 10_000]);
  });
});

describe.each([
  ['a stand-in', '202', {}, { 38: 'STND' }, 9_000],
  ['a stand-in under a new serial number', '202', {}, { 38: 'STND', 63: networkData() }, 9_000],
  ['a stand-in that comes only as a possible duplicate', '250', {}, { 38: 'STND', 63: networkData() }, 9_000],
  ['a stand-in for a pre-authorization', '202', preAuthorized, { 38: 'STND', ...preAuthorized }, 10_000],
  ['the acquirer’s own approval', '291', {}, {}, 9_000],
])('with no reversal of the request, %s', (_, reason, asked, advised, ledger) => {
  async function left(order, code = '00') {
    const { host, pan, balances, sendAll } = await linked();
    const request = card('0200', pan, 1_000, asked);
    const advice = following('0220', request, reason, { ...advised, 39: code });
    const sent = { request, advice, cancellation: following('0420', request, '4530040') };
    await sendAll(...order.map((name) => sent[name]), advice);
    expect(await host.differences()).toEqual([]);
    return [...(await balances()), await postedOn(host, 'demo')];
  }

  it.each(orders(['request', 'advice']))('is the one sale: %s, %s', async (...order) => {
    expect(await left(order)).toEqual([ledger, 9_000, 10_000 - ledger]);
  });

  it.each(orders(['request', 'advice']))('leaves nothing if it declined: %s, %s', async (...order) => {
    expect(await left(order, '51')).toEqual([10_000, 10_000, 0]);
  });

  it.each(orders(['request', 'advice', 'cancellation']))('is cancelled: %s, %s, %s', async (...order) => {
    expect(await left(order)).toEqual([10_000, 10_000, 0]);
  });
});

it.each([
  ['a new amount in field 95', () => actual(1_200), 8_800],
  ['its Banknet reference alone', () => ({ 63: networkData('BANKNET01'), 90: namesNothing }), 9_000],
  ['a refund of a part', () => ({ 3: '200000', 4: digits(300, 12) }), 9_300],
])('charges a posted sale once after an advice with %s', async (_, fields, left) => {
  const { host, pan, balances, sendAll } = await linked();
  const sale = card('0200', pan, 1_000, { 63: networkData('BANKNET01') });
  await sendAll(sale, following('0220', sale, '290', { 63: networkData(), ...fields() }));
  expect([await balances(), await postedOn(host, 'demo')]).toEqual([[left, left], 10_000 - left]);
  expect(await host.differences()).toEqual([]);
});

it.each([
  ['its serial number alone', { 90: namesNothing }],
  ['field 90 alone', { 63: 'MD0999999999' }],
])('a reversal finds its original by %s', async (_, fields) => {
  const { pan, balances, sendAll, settles } = await linked();
  const request = card('0200', pan, 1_000);
  await sendAll(request, card('0200', pan, 1_000), following('0420', request, '454', fields));
  expect(await balances()).toEqual([9_000, 9_000]);
  expect(await settles({ 75: '1', 76: '2', 87: '1000', 88: '2000', 97: 'D1000' })).toBe('1');
});

it.each([
  ['0420', '4510010', '0430'],
  ['0220', '2510010', '0230'],
])('a partial dispense in a %s leaves the actual amount', async (mti, reason, replyMti) => {
  const { host, pan, balances } = await linked();
  const cash = card('0200', pan, 6_000, { 3: '010000' });
  await host.send(cash);
  expect(await host.send(following(mti, cash, reason, actual(2_000)))).toMatchObject({
    mti: replyMti,
    fields: { 39: '00' },
  });
  expect(await balances()).toEqual([8_000, 8_000]);
});

it.each([
  ['its Banknet reference', () => ({ 63: networkData('BANKNET01'), 90: namesNothing, 4: '4200' })],
  ['its approval code', (code) => ({ 63: networkData(), 90: namesNothing, 4: '4200', 38: code })],
  ['field 90, for the amount in field 95', () => ({ 63: networkData(), ...actual(4_200) })],
])('a clearing completes a pre-authorization by %s', async (_, fieldsFor) => {
  const { host, pan, balances, settles } = await linked();
  const hold = card('0200', pan, 5_000, { ...preAuthorized, 63: networkData('BANKNET01') });
  const { fields } = await host.send(hold);
  expect(await balances()).toEqual([10_000, 5_000]);
  await host.send(following('0220', hold, '290', fieldsFor(fields[38])));
  expect(await balances()).toEqual([5_800, 5_800]);
  expect(await settles({ 76: '1', 81: '1', 88: '4200' })).toBe('1');
});

it('posts a possible duplicate only if it is none', async () => {
  const { pan, balances, sendAll } = await linked();
  const advice = (minor, reason) => card('0220', pan, minor, { 60: reason, 90: namesNothing });
  const first = advice(1_000, '201');
  await sendAll(first, withFields(first, { 7: '1221130000', 60: '250' }), advice(500, '250'));
  expect(await balances()).toEqual([8_500, 8_500]);
});

it.each([
  ['0420', '490', 'exception-item'],
  ['0420', '489', 'exception-item'],
  ['0422', '489', 'exception-item'],
  ['0220', '250', 'possible-duplicate'],
])('a %s with reason %s and a new amount is acknowledged and kept, and moves nothing', async (mti, reason, topic) => {
  const { host, pan, balances } = await linked();
  const request = card('0200', pan, 1_000);
  await host.send(request);
  expect(await host.code(following(mti, request, reason, { 63: networkData(), ...actual(400) }))).toBe('00');
  expect(await balances()).toEqual([9_000, 9_000]);
  const fields = { 4: '000000001000', 60: reason, 90: originalData(request), ...actual(400) };
  const detail = `card ${(await host.card(pan)).id}`;
  expect(await keptNotices(host)).toMatchObject([{ topic, detail, message: { fields } }]);
});

describe('issuer totals', () => {
  it('count fees that are due to us, and a credit adjustment by its amount alone', async () => {
    const { pan, balances, sendAll, settles } = await linked();
    await sendAll(
      card('0200', pan, 2_300, { 3: '010000', 28: 'D00000300', 29: 'D00000040', 31: 'D00000005' }),
      card('0200', pan, 1_000, { 29: 'C00000020', 31: 'C00000003' }),
      card('0200', pan, 400, { 3: '200000' }),
      card('0200', pan, 100, { 3: '230000' }),
      card('0200', pan, 0, { 3: '300000' }),
    );
    expect(await balances()).toEqual([7_200, 7_200]);
    const stated = {
      74: '1',
      76: '2',
      80: '1',
      82: '3',
      83: '20',
      84: '0',
      85: '0',
      86: '500',
      88: '3300',
      97: 'D2777',
    };
    expect([await settles(stated), await settles({ ...stated, 74: '2' })]).toEqual(['1', '2']);
  });

  it('are not compared by default, nor when they are incomplete', async () => {
    expect(await (await linked({})).settles({ 76: '5' })).toBe('9');
    expect(await (await linked()).settles({ 76: '5', 60: '502' })).toBe('9');
  });
});

describe.each([
  ['4010080', '280'],
  ['4550090', '291'],
  ['400', '293'],
])('an answer that is reversed with %s, and the acquirer’s own approval %s', (undelivered, approved) => {
  it.each(orders(['request', 'reversal', 'advice']))('post once in the order %s, %s, %s', async (...order) => {
    const { pan, balances, sendAll } = await linked();
    const request = card('0200', pan, 1_000);
    const reversal = following('0420', request, undelivered);
    const sent = { request, reversal, advice: following('0220', request, approved, { 39: '00' }) };
    await sendAll(...order.map((name) => sent[name]));
    expect(await balances()).toEqual([9_000, 9_000]);

    await sendAll(following('0420', request, '4530040'));
    expect(await balances()).toEqual([10_000, 10_000]);
  });
});

it('undoes a stand-in whose answer the switch could not deliver', async () => {
  const { pan, balances, sendAll } = await linked();
  const request = card('0200', pan, 1_000);
  await sendAll(following('0220', request, '203', { 39: '00' }), following('0420', request, '400'));
  expect(await balances()).toEqual([10_000, 10_000]);
});

it('undoes the acquirer’s own approval where field 90 names that advice', async () => {
  const { pan, balances, sendAll } = await linked();
  const advice = following('0220', card('0200', pan, 1_000), '291', { 39: '00' });
  await sendAll(advice, following('0420', advice, '400'));
  expect(await balances()).toEqual([10_000, 10_000]);
});

it('asks for the stored advices, until the switch acknowledges', async () => {
  const host = await memorySwitch({ upstream: { dialect: 'mastercard-mds', settings: { processorId: '9000000456' } } });
  await originateAdvicesRequest(host.ports, { link: 'upstream', actor: 'test', atMs: host.clock.nowMs });
  await host.pass(3);
  const fields = { 2: '9000000456', 33: '9000000456', 63: expect.stringMatching(/^ {2}\d{10}$/), 70: '060' };
  expect(host.wire.sent).toMatchObject([{ mti: '0800', fields }]);
  expect(await host.owed()).toEqual([]);
});
