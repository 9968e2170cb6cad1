import { describe, expect, it } from 'vitest';
import { accountRef } from '../../../shared/ledger/accounts.ts';
import { shardRef } from '../../../shared/ledger/totals/shard-items.ts';
import {
  cutover,
  digits,
  figuresIn,
  inquiry,
  purchase,
  repeatOf,
  reversalOf,
  totalsRequest,
} from '../../support/messages.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

const debits = async (host, fields) => figuresIn(await host.send(totalsRequest(fields)))[88];

describe('totals', () => {
  it.each([
    ['agree', { 76: digits(1, 10), 88: digits(2500, 16), 97: `D${digits(2500, 16)}` }, '1'],
    ['agree as far as they were sent', { 76: digits(1, 10) }, '1'],
    ['differ by a cent', { 76: digits(1, 10), 88: digits(2501, 16) }, '2'],
    ['differ in sign', { 97: `C${digits(2500, 16)}` }, '2'],
  ])('tells whether the figures %s, and gives ours', async (_title, stated, settlementCode) => {
    const host = memoryPipeline();
    await host.send(purchase(await host.addCard(10000), 2500));

    const reply = await host.send(totalsRequest(stated));

    expect(reply.fields[66]).toBe(settlementCode);
    expect(figuresIn(reply)).toEqual({ 76: 1, 88: 2500, 97: -2500 });
    expect(host.logged.some(({ id }) => id === 'out-of-balance')).toBe(settlementCode === '2');
  });

  it('counts an inquiry by its message class', async () => {
    const host = memoryPipeline();
    const pan = await host.addCard(10000);

    await host.send(inquiry(pan));
    await host.send(purchase(pan, 0, { 3: '300000' }));

    expect(figuresIn(await host.send(totalsRequest()))).toEqual({ 80: 1, 81: 1 });
  });

  it('reads as many items after a hundred transactions as after one', async () => {
    const host = memoryPipeline();
    const pan = await host.addCard(10000);
    const { get } = host.table;
    async function itemsRead() {
      let count = 0;
      host.table.get = (keys) => {
        count += keys.length;
        return get(keys);
      };
      await host.send(totalsRequest());
      host.table.get = get;
      return count;
    }

    await host.send(purchase(pan, 1));
    const few = await itemsRead();
    for (let n = 0; n < 99; n += 1) await host.send(purchase(pan, 1));

    expect([await itemsRead(), await debits(host)]).toEqual([few, 100]);
  });
});

describe('cutover', () => {
  it('opens one day however often it is repeated, and a reversal counts in the day that it comes', async () => {
    const host = memoryPipeline();
    const request = purchase(await host.addCard(10000), 2500);
    const message = cutover();

    const first = await host.send(request);
    await Promise.all([host.send(message), host.send(repeatOf(message)), host.send(message)]);
    const reversed = await host.send(reversalOf(request));

    expect([first.fields[15], reversed.fields[15], (await host.send(repeatOf(request))).fields[15]]).toEqual([
      '1221',
      '1222',
      '1221',
    ]);
    expect(figuresIn(await host.send(totalsRequest({ 15: '1221' })))).toEqual({ 76: 1, 88: 2500, 97: -2500 });
    expect(figuresIn(await host.send(totalsRequest()))).toEqual({ 75: 1, 87: 2500, 97: 2500 });
  });

  it('opens no day at midnight unless the link has a time', async () => {
    const host = memoryPipeline();
    const pan = await host.addCard(10000);
    await host.send(purchase(pan, 1));

    host.clock.nowMs += 3 * 86_400_000;

    expect((await host.send(purchase(pan, 1))).fields[15]).toBe('1221');
  });

  it('puts each transaction in flight in the one day that its reply names', async () => {
    const host = memoryPipeline();
    const pan = await host.addCard(10000);
    await host.send(inquiry(pan));
    const after = async (turns, message) => {
      for (let turn = 0; turn < turns; turn += 1) await null;
      return host.send(message);
    };

    const [, ...replies] = await Promise.all([
      after(400, cutover()),
      ...Array.from({ length: 60 }, (_, n) => after(n * 25, purchase(pan, 1))),
    ]);

    const named = (day) => replies.filter(({ fields }) => fields[15] === day).length;
    expect(Math.min(named('1221'), named('1222'))).toBeGreaterThan(0);
    expect([await debits(host, { 15: '1221' }), await debits(host, { 15: '1222' })]).toEqual([
      named('1221'),
      60 - named('1221'),
    ]);
  });

  it('reaches a process that remembers the old day', async () => {
    const host = memoryPipeline();
    const other = memoryPipeline({ table: host.table });
    const pan = await host.addCard(10000);
    await host.send(purchase(pan, 1));

    await other.send(cutover());

    expect([(await host.send(purchase(pan, 20000))).fields[15], await debits(host, { 15: '1221' })]).toEqual([
      '1222',
      1,
    ]);
  });

  it("follows the clock of the link's time zone, over the end of the year", async () => {
    const host = memoryPipeline({ link: { timeZone: 'America/New_York', cutoverTime: '22:00' } });
    const pan = await host.addCard(10000);
    const dayAt = async (iso, minor) => {
      host.clock.nowMs = Date.parse(iso);
      return (await host.send(purchase(pan, minor))).fields[15];
    };

    expect([await dayAt('2027-01-01T02:59:59.999Z', 10), await dayAt('2027-01-01T03:00:00Z', 200)]).toEqual([
      '1231',
      '0101',
    ]);
    expect([await debits(host, { 15: '1231' }), await debits(host)]).toEqual([10, 200]);
  });
});

describe('terminal batches', () => {
  const on = (batchOwner, message) => ({ ...message, as: () => ({ batchOwner }) });
  const settle = (owner, minor) => ({
    ...totalsRequest({ 88: digits(minor, 16) }),
    as: () => ({ batch: { owner, close: 'if-balanced' } }),
  });

  it('keeps each terminal apart, and closes a batch only when it balances, once', async () => {
    const host = memoryPipeline();
    const pan = await host.addCard(10000);
    await host.send(on('T1', purchase(pan, 100)));
    await host.send(on('T2', purchase(pan, 20)));
    const closing = settle('T1', 100);

    expect((await host.send(settle('T1', 120))).fields[66]).toBe('2');
    expect((await host.send(closing)).fields[66]).toBe('1');
    await host.send(on('T1', purchase(pan, 3)));

    expect(figuresIn(await host.send(closing))[88]).toBe(100);
    expect(figuresIn(await host.send(settle('T1', 0)))[88]).toBe(3);
    expect([await debits(host), await host.differences()]).toEqual([123, []]);
  });
});

describe('the audit', () => {
  it('names a balance and a total that were changed behind the journal', async () => {
    const host = memoryPipeline({ link: { totalsShards: 1 } });
    const pan = await host.addCard(10000, { account: 'A1' });
    await host.send(purchase(pan, 2500));

    await host.table.commit([
      { kind: 'add', key: accountRef('A1').key, deltas: { ledgerMinor: 1n } },
      {
        kind: 'add',
        key: shardRef({ link: 'demo', day: '2026-12-21', shard: 0 }).key,
        deltas: { '840:post:purchase:count': 1n },
      },
    ]);

    expect((await host.differences()).sort((a, b) => a.item.localeCompare(b.item))).toEqual([
      { item: 'account#A1', figure: 'ledgerMinor', stored: 7501n, rebuilt: 7500n },
      { item: 'account#A1', figure: 'sum', stored: -1n, rebuilt: 0n },
      { item: 'totals#demo#2026-12-21#0', figure: '840:post:purchase:count', stored: 2n, rebuilt: 1n },
    ]);
  });

  it('does not take traffic during its scan for a difference', async () => {
    const host = memoryPipeline();
    const pan = await host.addCard(10000);
    const { scan } = host.table;
    let scans = 0;
    host.table.scan = async function* (kinds) {
      scans += 1;
      if (scans === 2) await host.send(purchase(pan, 100));
      yield* scan(kinds);
    };

    expect(await host.differences()).toEqual([]);
    // Two passes of three over the balances, and one of two over the legs.
    expect(scans).toBe(8);
  });
});
