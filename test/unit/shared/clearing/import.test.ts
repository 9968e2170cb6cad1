import { describe, expect, it } from 'vitest';
import { writeCsv } from '../../../../shared/clearing/csv/write-csv.ts';
import { filesOfDay } from '../../../../shared/clearing/files.ts';
import { frame, unframe } from '../../../../shared/clearing/ipm/framing.ts';
import { ipmCodec } from '../../../../shared/clearing/ipm/wire.ts';
import { demoConfig } from '../../../../shared/config/demo.ts';
import { listExceptions } from '../../../../shared/ledger/exception-items.ts';
import { toJson } from '../../../../shared/model/money.ts';
import { listClearingFiles, showClearingFile } from '../../../../shared/operations/clearing/files.ts';
import { importClearingFile } from '../../../../shared/operations/clearing/import-file.ts';
import { sampleClearingFile } from '../../../../shared/operations/clearing/sample.ts';
import { dayMs } from '../../../../shared/platform/dates.ts';
import { fileInMemory } from '../../../../shared/platform/file-source.ts';
import { clearingOf, clearingTick } from '../../../support/clearing.ts';
import { ipmFile, presentment, usd } from '../../../support/clearing-files.ts';
import { memoryTable } from '../../../support/memory-table.ts';
import { hold, newPan } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';

/** `before` sees each commit first, and may throw. `after` may throw once it has landed. */
async function start(settings = {}) {
  const memory = memoryTable();
  const hooks = { before: (_writes) => {}, after: (_writes) => {} };
  const written = [];
  async function commit(writes) {
    hooks.before(writes);
    written.push(...writes);
    const landed = await memory.commit(writes);
    hooks.after(writes);
    return landed;
  }
  const host = memoryPipeline({ table: { ...memory, commit }, link: { totalsShards: 2 }, ...settings });
  const pan = await host.addCard(10_000);
  const count = async (kind) => (await Array.fromAsync(host.table.scan([kind]))).length;
  return {
    ...clearingOf(host),
    host,
    hooks,
    written,
    pan,
    count,
    ledger: async () => (await host.balances(pan)).ledger,
  };
}

/** The file with its messages changed, and its trailer as it was. */
async function altered(bytes, change) {
  const codec = ipmCodec('ascii');
  const messages = (await Array.fromAsync(unframe([bytes], false))).map((each) => codec.unpack(each));
  change(messages);
  return Buffer.concat(
    await Array.fromAsync(
      frame(
        messages.map((each) => codec.pack(each)),
        false,
      ),
    ),
  );
}

describe('a file that fails its check writes nothing:', () => {
  const set = (at, field, value) => (messages) => Object.assign(messages[at].fields, { [field]: value });

  it.each([
    ['a lost record', (all) => all.splice(2, 1), 'record 4: the trailer counts 5 messages, and the file has 4'],
    [
      'an altered amount',
      set(2, 4, '000000000101'),
      "record 5: the trailer's amount checksum is 300, and the amounts add up to 301",
    ],
    ['no trailer', (all) => all.pop(), 'record 5: the file is cut short before it, and has no trailer'],
    ['no header', (all) => all.shift(), 'record 1: expected a header (1644/697), and found 1240/200'],
    ['a repeated record', (all) => all.splice(2, 1, all[1]), 'record 3: its message number, 2, does not rise from 2'],
    ['a record after the trailer', (all) => all.push(all[1]), 'record 6: expected a header'],
    ["another file's trailer", set(4, 48, '0105001X'), 'record 5: the trailer has another file id than its header'],
    ['an unknown currency', set(1, 49, '001'), 'record 2: 001 is not an ISO 4217 currency'],
    ['no card', (all) => delete all[3].fields[2], 'record 4: DE 2 is missing'],
    ['an impossible date', set(1, 12, '260231000000'), 'record 2: DE 12 does not start with a date as YYMMDD'],
    ['an unknown function', set(1, 24, '299'), 'record 2: 1240/299 is not a message that we know'],
    ['broken private data', set(1, 48, '0025009R'), 'record 2: DE 48 is not a run of PDS'],
    [
      'too fine an amount',
      (all) => set(1, 48, '01480048405')(all),
      'record 2: an amount has more decimals than USD has',
    ],
  ])('%s', async (_, change, cause) => {
    const { pan, refusalOf, written } = await start();
    const bytes = await altered(await ipmFile([1, 2, 3].map(() => presentment(pan, 100))), change);
    written.length = 0;

    expect(await refusalOf(bytes)).toMatchObject({
      code: 'bad-clearing-file',
      message: expect.stringContaining(cause),
    });
    expect(written).toEqual([]);
  });

  it.each([false, true])('one that is cut anywhere before the end of its trailer (blocked: %s)', async (blocked) => {
    const { pan, refusalOf, written } = await start();
    const records = Array.from({ length: 9 }, () => presentment(pan, 100));
    const bytes = await ipmFile(records, { encoding: 'ebcdic', blocked });
    const end = bytes.findLastIndex((byte) => byte !== 0 && byte !== 0x40);
    written.length = 0;

    for (let length = end; length > 8; length -= 7) {
      expect((await refusalOf(bytes.subarray(0, length))).message).toMatch(/^record \d+: the file is cut short/);
    }
    expect(written).toEqual([]);
  });

  it('one whose second logical file is bad, or that has more after its end', async () => {
    const { pan, refusalOf, count } = await start();
    const [good, next] = [await ipmFile([presentment(pan, 100)]), await ipmFile([presentment(pan, 100)])];

    expect((await refusalOf(Buffer.concat([good.subarray(0, -4), next.subarray(0, -20)]))).message).toMatch(
      /^record 6/,
    );
    expect((await refusalOf(Buffer.concat([good, next]))).message).toMatch(/^record 4: there is data after the end/);
    expect(await count('clearing-part')).toBe(0);
  });

  it('a test file on a live host, which writes no sample either', async () => {
    const { pan, refusalOf, attempt, count } = await start({ config: { demo: false } });

    expect((await refusalOf(await ipmFile([presentment(pan, 1)], { isTest: true }))).code).toBe('test-file');
    expect((await refusalOf(writeCsv({ networkFileId: '1', isTest: true }, []))).code).toBe('test-file');
    expect((await attempt(sampleClearingFile)).refusal.code).toBe('demo-only');
    expect(await count('clearing-file')).toBe(0);
  });

  it("one whose id is a card's number", async () => {
    const { pan, refusalOf } = await start();

    expect((await refusalOf(await ipmFile([], { id: pan }))).message).toMatch(
      /^the file's id holds the number of a card/,
    );
  });

  it('one that changes between its check and its copy', async () => {
    const { pan, attempt, count } = await start();
    const [first, second] = await Promise.all(
      [100, 900].map((minor) => ipmFile([presentment(pan, minor)], { id: '1' })),
    );
    let reads = 0;
    const source = { ...fileInMemory(first), read: () => fileInMemory(++reads > 3 ? second : first).read() };

    expect((await attempt(importClearingFile, { name: 'a', source })).refusal.message).toMatch(/^the file changed/);
    expect(await count('clearing-file')).toBe(0);
  });
});

describe('each record posts once', () => {
  it('though its file comes again, at the same moment, in another encoding and under another name', async () => {
    const { pan, accept, drain, ledger, perform } = await start();
    const records = [presentment(pan, 100), presentment(pan, 100)];
    const layouts = [{}, { encoding: 'ebcdic', blocked: true }, { blocked: true }];
    const [a, b, c] = await Promise.all(layouts.map((layout) => ipmFile(records, { id: '7', ...layout })));

    const racing = (await Promise.all([accept(a, { name: 'a' }), accept(b, { name: 'b' })])).flat();
    await drain();
    const [again] = await accept(c, { name: 'c' });
    await drain();

    expect(racing.map(({ isNew }) => isNew).sort()).toEqual([false, true]);
    expect(again).toMatchObject({ id: racing[0].id, isNew: false, status: 'done', outcomes: { 'force-posted': 2 } });
    expect((await perform(listClearingFiles)).data).toHaveLength(1);
    expect(await ledger()).toBe(9_800);
  });

  it('though a read sees the mark of a copy that has just come, and not yet its file', async () => {
    const { host, pan, accept } = await start();
    const bytes = await ipmFile([presentment(pan, 100)]);
    await accept(bytes);
    let tears = 2;
    const get = async (keys) =>
      (await host.table.get(keys)).map((item) => (item?.kind === 'clearing-file' && tears-- > 0 ? undefined : item));
    const torn = clearingOf({ ...host, ports: { ...host.ports, table: { ...host.table, get } } });

    expect(await torn.accept(bytes)).toMatchObject([{ isNew: false }]);
  });

  it('and a file id cannot be used for other contents, nor a file on a second link', async () => {
    const { demo } = demoConfig.links;
    const links = { demo, other: { ...demo, listen: { port: 1 } } };
    const { pan, accept, refusalOf } = await start({ config: { links } });
    const record = presentment(pan, 100);
    const bytes = await ipmFile([record], { id: '7' });
    await accept(bytes);

    expect((await refusalOf(await ipmFile([{ ...record, pan: newPan() }], { id: '7' }))).code).toBe('file-id-used');
    expect((await refusalOf(bytes, { link: 'other' })).code).toBe('file-on-other-link');
    expect((await refusalOf(bytes, { link: undefined })).code).toBe('link-needed');
  });

  it.each(['before', 'after'])('though everything dies %s any one commit, and the queue is lost', async (moment) => {
    for (let fatal = 1, commits = Number.POSITIVE_INFINITY; fatal <= commits; fatal += 1) {
      const { host, pan, hooks, accept, drain, queue, ledger, count, perform } = await start();
      const { fields } = await host.send(hold(pan, 500));
      const bytes = await ipmFile([presentment(pan, 400, { approvalCode: fields[38] }), presentment(pan, 30)]);
      commits = 0;
      hooks[moment] = () => {
        if (++commits >= fatal) throw new Error('killed');
      };
      const isStored = await accept(bytes).then(Boolean, () => false);
      await drain().catch(() => {});
      await new Promise(setImmediate);
      hooks[moment] = () => {};

      host.clock.nowMs += dayMs + 1;
      queue.splice(0, queue.length, clearingTick);
      if (!isStored) await accept(bytes);
      await drain();
      queue.push(clearingTick);
      await drain();

      expect([await ledger(), (await host.balances(pan)).available]).toEqual([9_570, 9_570]);
      expect((await perform(listClearingFiles)).data).toMatchObject([{ status: 'done', processed: 2 }]);
      expect([await count('clearing-part'), await count('clearing-job')]).toEqual([0, 0]);
    }
  });

  it('in a file of many parts whose every message comes twice, while time keeps running out', async () => {
    const { host, pan, hooks, written, accept, stage, queue, perform, resultsOf, ledger } = await start();
    const pans = [pan, await host.addCard(10_000), newPan()];
    const sales = [];
    for (let index = 0; index < 60; index += 1) sales.push((await host.send(hold(pan, 10))).fields[38]);
    const acceptor = { entryMode: 'unknown', channel: 'pos', name: pan };
    const records = Array.from({ length: 360 }, (_, index) =>
      presentment(
        pans[index % 3],
        10,
        index % 3 ? {} : { approvalCode: sales[index / 3], acceptor, reference: `${index} ${pan}` },
      ),
    );
    const [{ id }] = await accept(await ipmFile(records));
    hooks.after = () => {
      host.clock.nowMs += 150;
    };

    const seen = [];
    while (queue.length > 0) {
      const events = [...new Map(queue.splice(0).map((event) => [toJson(event), event])).values()];
      seen.push(...events, (await perform(showClearingFile, { id })).processed);
      queue.push(...(await Promise.all([...events, ...events].map(stage))).flat());
    }

    expect(seen.some((processed) => processed > 0 && processed < 360)).toBe(true);
    expect(await perform(showClearingFile, { id })).toMatchObject({
      status: 'done',
      outcomes: { matched: 60, 'force-posted': 180, suspense: 120 },
    });
    expect((await resultsOf({ id })).map(({ position }) => position)).toEqual(records.map((_, index) => index + 1));
    expect(await ledger()).toBe(8_800);
    expect(await host.differences()).toEqual([]);
    for (const each of pans) expect(toJson([written, seen])).not.toContain(each);
  });
});

it("stores each logical file's own totals, by link and day", async () => {
  const { host, pan, accept, pages } = await start();
  const euros = { minor: 90n, currency: '978' };
  const first = await ipmFile([
    presentment(pan, 1_000, { interchange: usd(2) }),
    presentment(pan, 300, { type: 'refund', interchange: usd(-1) }),
    presentment(pan, 50, { isReversal: true, interchange: usd(4) }),
    presentment(pan, 100, { settlement: euros }),
  ]);
  await accept(Buffer.concat([first.subarray(0, -4), await ipmFile([])]));

  const files = await Array.fromAsync(filesOfDay(host.table, 'demo', '2026-12-21'));
  expect(files.flatMap(({ totals }) => totals)).toEqual([
    { currency: '840', kind: 'presentment', records: 3, settlementMinor: 650n, interchangeMinor: -3n },
    { currency: '978', kind: 'presentment', records: 1, settlementMinor: 90n, interchangeMinor: 0n },
  ]);
  expect(await pages(listClearingFiles, { link: 'demo', day: '2026-12-21', limit: 1 })).toMatchObject([[{}], [{}]]);
  expect(await pages(listClearingFiles, { day: '2026-12-22' })).toEqual([[]]);
});

it('notes an addendum, and raises an exception item for a rejection', async () => {
  const { host, pan, accept, drain, resultsOf } = await start();
  const bytes = await altered(await ipmFile([0, 0].map((minor) => presentment(pan, minor))), (all) => {
    all.splice(
      1,
      2,
      ...['696', '699'].map((code, at) => ({ mti: '1644', fields: { 24: code, 71: `0000000${at + 2}` } })),
    );
  });
  const [file] = await accept(bytes);
  await drain();

  expect(await resultsOf(file)).toMatchObject([{ outcome: 'noted' }, { outcome: 'noted', label: '1644/699' }]);
  expect(await Array.fromAsync(listExceptions(host.table, false))).toMatchObject([{ topic: 'clearing-message' }]);
});

it.each(['ipm', 'csv'])('writes a sample in %s that settles every open hold', async (format) => {
  const { host, pan, perform, accept, drain } = await start();
  await host.send(hold(pan, 1_000, { 18: '5411' }));
  await host.send(hold(pan, 2_000, { 6: '000000002200', 49: '978', 51: '840' }));
  const { header, records } = await perform(sampleClearingFile);

  await accept(format === 'csv' ? writeCsv(header, records) : await ipmFile(records));
  await drain();

  expect(records.map(({ acceptor }) => acceptor.mcc)).toContain('5411');
  expect(await host.balances(pan)).toEqual({ ledger: 6_800, available: 6_800 });
  expect((await perform(sampleClearingFile)).records).toEqual([]);
});
