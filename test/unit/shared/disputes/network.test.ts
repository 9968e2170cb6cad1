import { describe, expect, it } from 'vitest';
import { openIpm } from '../../../../shared/clearing/ipm/read-ipm.ts';
import { chargeBackDispute } from '../../../../shared/operations/disputes/charge-back.ts';
import { closeChargebackFile, exportChargebackFile } from '../../../../shared/operations/disputes/chargeback-files.ts';
import { recordSecondPresentment, withdrawDispute } from '../../../../shared/operations/disputes/dispute-steps.ts';
import { getDispute } from '../../../../shared/operations/disputes/list-disputes.ts';
import { closeBusinessDay } from '../../../../shared/operations/ledger/cut-over.ts';
import { sendChargeback } from '../../../../shared/operations/store-and-forward/originate.ts';
import { withdrawClaim } from '../../../../shared/operations/store-and-forward/withdraw-claim.ts';
import { fileInMemory } from '../../../../shared/platform/file-source.ts';
import { readItem } from '../../../../shared/platform/table/item-kind.ts';
import { transact } from '../../../../shared/platform/table/unit-of-work.ts';
import { openMessage } from '../../../../shared/switch/store-and-forward/outbox.ts';
import { safRef } from '../../../../shared/switch/store-and-forward/saf-items.ts';
import { bookkeeping } from '../../../support/books.ts';
import { presentment, recordsOf, usd } from '../../../support/clearing-files.ts';
import { cardMessage, digits, originalData, purchase, reversalOf, withFields } from '../../../support/messages.ts';
import { keptNotices } from '../dialects/ledger-checks.ts';

const markSent = ({ table }, id) =>
  transact(table, async (unit) => unit.put(safRef(id), { ...(await unit.read(safRef(id))), sends: 1 }));
const topics = async (host) => (await keptNotices(host)).map(({ topic }) => topic);

describe('a chargeback on the link', () => {
  it('names its sale, and cannot be withdrawn once it has been sent', async () => {
    const { host, pan, send, chargeBack, perform, refusal } = await bookkeeping();
    const sale = purchase(pan, 10_000, { 37: '635512000042', 42: 'SHOP00000000001' });
    const id = await chargeBack(await send(sale), undefined, { amount: '25.00' });
    const { messageId } = (await perform(getDispute, { id })).chargeback;
    const { message } = await readItem(host.table, safRef(messageId));
    const { 37: rrn, 41: terminal, 42: merchant } = sale.fields;

    expect(openMessage(host.vault, message, messageId)).toMatchObject({
      mti: '0422',
      fields: { 2: pan, 4: digits(2_500, 12), 37: rrn, 39: '17', 41: terminal, 42: merchant, 90: originalData(sale) },
    });
    expect(await refusal(withdrawClaim, { id: messageId })).toBe('saf-of-dispute');
    await markSent(host, messageId);
    expect(await refusal(withdrawDispute, { id })).toBe('already-sent');
  });

  it.each(['iso93-ascii', 'jpos-cmf', 'hps-sid'])(
    'is read back by %s, whose answer moves the dispute',
    async (dialect) => {
      const { host, pan, latest, open, perform, balances } = await bookkeeping({ link: { dialect, settings: {} } });
      const acceptor = { entryMode: 'keyed', channel: 'pos', mcc: '5411', terminalId: 'TERM0001', acquirerId: '12345' };
      const sold = {
        kind: 'advice',
        posting: 'post',
        type: 'purchase',
        card: { pan, expiry: '4912' },
        amount: usd(4_000),
        fees: [],
      };
      const request = { ...sold, acceptor, approvalCode: 'ABC123', trace: { rrn: '635512000042' } };
      const composed = (stan) => host.dialect.compose({ request, stan, nowMs: host.clock.nowMs });
      await host.send(composed('000009'));
      const id = await open((await latest()).id);
      const { messageId } = (await perform(chargeBackDispute, { id, reasonCode: '4501' })).chargeback;
      const sent = openMessage(host.vault, (await readItem(host.table, safRef(messageId))).message, messageId);
      expect(host.dialect.read(host.dialect.codec.pack(sent)).request).toMatchObject({
        ...{ kind: 'chargeback', pan, amount: usd(4_000), cancels: undefined, trace: { rrn: '635512000042' } },
      });

      const answer =
        dialect === 'hps-sid'
          ? withFields(composed('000008'), { 24: '206' })
          : withFields(sent, { 56: sent.mti + sent.fields[56].slice(4) });
      await host.send(answer);
      expect([(await perform(getDispute, { id })).status, await topics(host)]).toEqual(['represented', []]);
      expect((await balances())['Networks:Demo']).toBe(-4_000);
    },
  );

  it('takes no field that changes its amount', async () => {
    const { pan, send, open, refusal } = await bookkeeping();
    const id = await open(await send(purchase(pan, 100)));

    expect(await refusal(chargeBackDispute, { id, reasonCode: '17', fields: { 4: digits(101, 12) } })).toBe(
      'invalid-fields',
    );
  });
});

describe('`originate chargeback`', () => {
  it('warns of more than the card spent, and is withdrawn from the day that counted it until it is sent', async () => {
    const { host, pan, send, perform, refusal, settlement, balances } = await bookkeeping();
    const reversed = purchase(pan, 5_000);
    for (const each of [purchase(pan, 30_000), reversed, reversalOf(reversed)]) await send(each);
    const originate = (amount) =>
      perform(sendChargeback, { link: 'demo', pan, amount, currency: 'USD', reference: amount });
    const [fair, wild] = [await originate('300.00'), await originate('99999.00')];
    await markSent(host, fair.id);
    await perform(closeBusinessDay, { link: 'demo' });

    expect([fair.warning, wild.warning]).toEqual([
      undefined,
      '99999.00 USD is more than the 300.00 USD that this card has lately spent on this link',
    ]);
    const codes = [];
    for (const { id } of [wild, wild, fair]) codes.push(await refusal(withdrawClaim, { id }));
    expect(codes).toEqual([undefined, 'saf-settled', 'already-sent']);
    expect((await settlement({ day: '2026-12-21' })).chargeback).toBe(-30_000);
    expect(await balances()).toEqual({ Funding: 100_000, Cardholders: -70_000, Suspense: -30_000 });
  });
});

describe('a chargeback in a file', () => {
  const close = { link: 'demo', processorId: '12345' };

  it('repeats its presentment, in one file only, which is the same each time', async () => {
    const { pan, clear, chargeBack, perform, refusal } = await bookkeeping();
    const abroad = { amount: { minor: 9_000n, currency: '978' }, settlement: usd(9_900), billing: usd(10_000) };
    const sales = [presentment(pan, 0, abroad), presentment(pan, 200), presentment(pan, 300)];
    const [first, second, third] = (await clear(...sales)).toSorted((a, b) => a.position - b.position);
    const id = await chargeBack(first.lifecycleId, 'file', { amount: '50.00' });
    await perform(withdrawDispute, { id: await chargeBack(second.lifecycleId, 'file') });
    await perform(closeChargebackFile, close);
    expect(await refusal(closeChargebackFile, close)).toBe('no-chargebacks');
    const exported = async (number) => (await perform(exportChargebackFile, { link: 'demo', number })).base64;
    const read = async (number) =>
      recordsOf(await openIpm(fileInMemory(Buffer.from(await exported(number), 'base64'))));
    const before = await exported(1);
    await chargeBack(third.lifecycleId, 'file');
    expect(await refusal(exportChargebackFile, { link: 'demo', number: 2 })).toBe('chargeback-file-not-found');
    await perform(closeChargebackFile, close);

    expect(await read(1)).toMatchObject([
      {
        label: '1442/453',
        pan,
        reference: sales[0].reference,
        amount: { minor: 4_500n },
        settlement: usd(4_950),
        reasonCode: '4837',
      },
    ]);
    expect([await read(2), await exported(1)]).toMatchObject([[{ label: '1442/450', amount: usd(300) }], before]);
    expect(await refusal(withdrawDispute, { id })).toBe('already-sent');
  });

  it('is answered by the second presentment of its own sale, once', async () => {
    const { host, pan, clear, outcomes, chargeBack, perform, settlement, balances } = await bookkeeping();
    const sales = [presentment(pan, 4_000), presentment(pan, 4_000)];
    const ids = [];
    for (const sale of sales) ids.push(await chargeBack((await clear(sale))[0].lifecycleId, 'file'));
    const again = (sale, minor) => ({ ...sale, kind: 'second-presentment', isPartial: true, amount: usd(minor) });
    const status = async (id) => (await perform(getDispute, { id })).status;

    expect(await outcomes(again(sales[1], 4_001))).toEqual(['suspense']);
    expect(await outcomes(again(sales[1], 1_500))).toEqual(['dispute']);
    expect(await outcomes(again(sales[1], 1_500))).toEqual(['suspense']);
    expect([await status(ids[0]), await status(ids[1])]).toEqual(['charged-back', 'represented']);
    await perform(recordSecondPresentment, { id: ids[0] });
    expect(await outcomes(again(sales[0], 4_000))).toEqual(['dispute']);
    expect(await balances()).toMatchObject({ Disputes: 5_500, Suspense: 5_501, 'Networks:Demo': -11_001 });
    expect(await settlement()).toEqual({
      purchases: 8_000,
      chargeback: -8_000,
      'second-presentment': 11_001,
      net: 11_001,
    });
    expect(await topics(host)).toEqual(['suspense', 'suspense']);
  });
});

describe("a peer's message", () => {
  it('charges back the dispute of the sale that it names, and confirms one that was filed elsewhere', async () => {
    const { host, pan, send, open, chargeBack, perform, settlement, balances } = await bookkeeping();
    const sales = [purchase(pan, 4_000), purchase(pan, 4_000), purchase(pan, 4_000)];
    const ids = [await open(await send(sales[0])), await chargeBack(await send(sales[1]), 'elsewhere')];
    await send(sales[2]);
    const [first, second, undisputed] = sales.map((sale) =>
      cardMessage('0422', pan, 4_000, { 39: '17', 90: originalData(sale) }),
    );
    const unknown = cardMessage('0422', pan, 4_000, { 39: '17', 90: originalData(purchase(pan, 4_000)) });
    for (const each of [unknown, undisputed, second, first, { ...first, mti: '0423' }]) await send(each);

    const lastSteps = ids.map(async (id) => (await perform(getDispute, { id })).steps.at(-1).step);
    expect([await Promise.all(lastSteps), await topics(host)]).toEqual([
      ['chargeback', 'confirmed'],
      ['chargeback', 'chargeback'],
    ]);
    expect(await settlement()).toEqual({ purchases: 12_000, chargeback: -16_000, net: -4_000 });
    expect(await balances()).toEqual({
      Funding: 100_000,
      Cardholders: -92_000,
      Disputes: -4_000,
      Suspense: -8_000,
      'Networks:Demo': 4_000,
    });
  });

  it('of MDS is the next step of the dispute that it fits, and else an exception item', async () => {
    const { host, pan, send, open, perform, settlement, balances } = await bookkeeping({
      link: { dialect: 'mastercard-mds', settings: {} },
    });
    let serial = 0;
    const mds = (mti, minor, fields) =>
      cardMessage(mti, pan, minor, {
        15: '1221',
        33: '9000000123',
        43: 'SHOP',
        61: '00000000000',
        63: `MD0${digits(++serial, 9)}`,
        ...fields,
      });
    const [sale, other] = [mds('0200', 4_000), mds('0200', 4_000)];
    const id = await open(await send(sale));
    await send(other);
    async function statusAfter(mti, minor, original, fields) {
      const item = mds(mti, minor, { 60: '489', 90: originalData(original), ...fields });
      for (const copy of [item, item]) await send(copy);
      return (await perform(getDispute, { id })).status;
    }

    expect(await statusAfter('0422', 4_000, other)).toBe('open');
    expect(await statusAfter('0422', 3_000, sale)).toBe('open');
    expect(await statusAfter('0422', 4_000, sale, { 95: digits(100, 12).padEnd(42, '0') })).toBe('open');
    expect(await statusAfter('0422', 4_000, sale)).toBe('charged-back');
    expect(await statusAfter('0420', 4_000, sale)).toBe('represented');
    expect(await topics(host)).toHaveLength(3);
    expect(await settlement()).toEqual({
      purchases: 8_000,
      chargeback: -4_000,
      'second-presentment': 4_000,
      net: 8_000,
    });
    expect((await balances())['Networks:Demo']).toBe(-8_000);
  });
});
