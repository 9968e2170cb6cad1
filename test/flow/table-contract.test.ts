import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { openHost } from '../../cli/host.ts';
import { createDatabase, openDatabase } from '../../infra/local/sqlite/database.ts';
import { sqliteTable } from '../../infra/local/sqlite/table.ts';
import { startDev, temporaryFolder } from '../support/host.ts';
import { memoryTable } from '../support/memory-table.ts';
import { hasJava } from '../support/stores.ts';

let dev = null;
let database = null;
const folder = temporaryFolder();

beforeAll(async () => {
  createDatabase(join(folder, 'table.db'));
  database = openDatabase(join(folder, 'table.db'));
  if (hasJava) dev = await startDev({ store: 'dynamodb' });
});
afterAll(async () => {
  await dev?.stop();
  database.close();
  rmSync(folder, { recursive: true });
});

const tables = {
  'the in-memory table': memoryTable,
  SQLite: () => sqliteTable(database),
  'DynamoDB Local': () => dev && openHost({ data: dev.dataDir }).table,
};

// The unit tests trust the in-memory table, and the flows SQLite, so both are held to what the real one does.
describe.each(Object.entries(tables))('%s', (_, open) => {
  let table = null;
  let pk = '';
  beforeEach(({ skip }) => {
    [table, pk] = [open(), randomUUID()];
    skip(!table);
  });

  const key = (sk) => ({ pk, sk });
  const put = (sk, values = {}, expectedVersion = 0) => ({
    kind: 'put',
    item: { ...key(sk), version: expectedVersion + 1, ...values },
    expectedVersion,
  });
  const add = (sk, n, conditions) => ({ kind: 'add', key: key(sk), deltas: { n }, ...conditions });
  const read = async (sk) => (await table.get([key(sk)]))[0];
  const sortKeys = async (items) => (await Array.fromAsync(items)).map(({ sk }) => sk);

  it('reads in the order asked, repeats and gaps included', async () => {
    await table.commit([put('a'), put('b')]);
    const items = await table.get(['b', 'none', 'a', 'b'].map(key));
    expect(items.map((item) => item?.sk)).toEqual(['b', undefined, 'a', 'b']);
  });

  it('returns small integers as numbers and large ones whole, and drops what is undefined', async () => {
    await table.commit([put('a', { small: 5n, large: 2n ** 70n, gone: undefined, list: [{ gone: undefined }] })]);
    expect(await read('a')).toStrictEqual({ ...key('a'), version: 1, small: 5, large: 2n ** 70n, list: [{}] });
  });

  it.each(['put', 'delete', 'check'])('commits nothing when a %s expects another version', async (kind) => {
    await table.commit([put('a')]);
    const write = (expectedVersion) =>
      kind === 'put' ? put('a', {}, expectedVersion) : { kind, key: key('a'), expectedVersion };
    expect([await table.commit([put('b'), write(0)]), await table.commit([put('b'), write(2)])]).toEqual([
      false,
      false,
    ]);
    expect(await read('b')).toBeUndefined();
    expect(await table.commit([put('b'), write(1)])).toBe(true);
    expect((await read('a'))?.version).toBe({ put: 2, delete: undefined, check: 1 }[kind]);
  });

  it('adds in place, making the item and raising its version', async () => {
    await table.commit([add('a', 5n, { set: { label: 'x' } })]);
    await table.commit([add('a', -7n)]);
    expect(await read('a')).toEqual({ ...key('a'), n: -2, label: 'x', version: 2 });
  });

  it.each([
    ['none', { mustExist: true }, false],
    ['a', { mustExist: true }, true],
    ['a', { atLeast: { attribute: 'n', value: 5n } }, true],
    ['a', { atLeast: { attribute: 'n', value: 6n } }, false],
    ['a', { atLeast: { attribute: 'absent', value: 0n } }, false],
    ['a', { unlessPresent: 'closed' }, false],
    ['a', { unlessPresent: 'absent' }, true],
  ])('adds to %s under %o: %s', async (sk, condition, committed) => {
    await table.commit([put('a', { n: 5, closed: false })]);
    expect(await table.commit([add(sk, 1n, condition)])).toBe(committed);
  });

  it('refuses two writes to one item, more than 100 writes, and an item over 400 KB', async () => {
    const puts = Array.from({ length: 101 }, (_, index) => put(`${index}`));
    await expect(table.commit([put('a'), add('a', 1n)])).rejects.toThrow();
    await expect(table.commit(puts)).rejects.toThrow();
    await expect(table.commit([put('a', { text: 'x'.repeat(410_000) })])).rejects.toThrow();
    expect(await table.commit([...puts.slice(2), put('a', { text: 'x'.repeat(400_000) })])).toBe(true);
  });

  it('refuses an empty or long key, and a number of over 38 digits', async () => {
    const unfit = [
      put(''),
      put('x'.repeat(1_025)),
      put('a', { pk: pk.padEnd(2_049) }),
      put('a', { n: 10n ** 38n + 1n }),
    ];
    for (const write of [...unfit, put('a', { dueList: '', dueAtMs: 1 })]) {
      await expect(table.commit([write])).rejects.toThrow();
    }
    expect(await table.commit([put('x'.repeat(1_024), { pk: pk.padEnd(2_048), n: 10n ** 38n - 1n })])).toBe(true);
  });

  it('refuses an empty transaction, and one of over 4 MB', async () => {
    const large = Array.from({ length: 11 }, (_, index) => put(`${index}`, { text: 'x'.repeat(400_000) }));
    await expect(table.commit([])).rejects.toThrow();
    await expect(table.commit(large)).rejects.toThrow();
    expect(await read('0')).toBeUndefined();
    expect(await table.commit(large.slice(1))).toBe(true);
  });

  it('counts an item in bytes, and refuses an addition that would take it over 400 KB', async () => {
    await expect(table.commit([put('a', { text: 'é'.repeat(205_000) })])).rejects.toThrow();
    await table.commit([put('a', { text: 'x'.repeat(400_000) })]);
    await expect(table.commit([put('b'), add('a', 1n, { set: { more: 'x'.repeat(10_000) } })])).rejects.toThrow();
    expect([(await read('a')).version, await read('b')]).toEqual([1, undefined]);
  });

  it('refuses to add to text or to set what it adds to, and an index key of the wrong type', async () => {
    await table.commit([put('a', { n: 'five' })]);
    const unfit = [add('a', 1n), add('b', 1n, { set: { n: 1 } }), put('b', { dueList: pk, dueAtMs: 'now' })];
    for (const write of [...unfit, put('b', { dueList: 1, dueAtMs: 1 })]) {
      await expect(table.commit([write])).rejects.toThrow();
    }
  });

  it('refuses to read by an empty or long key', async () => {
    for (const sk of ['', 'x'.repeat(1_025)]) await expect(read(sk)).rejects.toThrow();
    await expect(sortKeys(table.query(''))).rejects.toThrow();
  });

  it('keeps null, fractions, bytes and any text', async () => {
    const values = { none: null, half: 0.5, bytes: Uint8Array.of(0, 255), text: '\0"é😀', B: { BS: 'x' }, empty: '' };
    await table.commit([put('a', values)]);
    expect(await read('a')).toEqual({ ...key('a'), version: 1, ...values });
  });

  it('lets one of many racing writers win, and does not fail them for one that is refused', async () => {
    const racing = Array.from({ length: 5 }, (_, n) => table.commit([put('a', { n }), add('count', 1n)]));
    await expect(table.commit([put('b'), put('')])).rejects.toThrow();
    const won = await Promise.all(racing);
    expect(won.filter(Boolean)).toHaveLength(1);
    expect([(await read('a')).n, (await read('count')).n]).toEqual([won.indexOf(true), 1]);
  });

  it('gives each item of a long listing once, while the reader changes the table', async () => {
    const names = Array.from({ length: 300 }, (_, index) => `n${100 + index}`);
    const listed = (sk) => put(sk, { kind: pk, dueList: pk, dueAtMs: Number(sk[1]) });
    for (let at = 0; at < names.length; at += 100) await table.commit(names.slice(at, at + 100).map(listed));
    await table.commit([put('m'), put('o')]);
    expect(await sortKeys(table.query(pk, { prefix: 'n' }))).toEqual(names);
    expect(await sortKeys(table.query(pk, { descending: true }))).toEqual(['m', ...names, 'o'].reverse());
    expect((await sortKeys(table.scan([pk, 'other']))).sort()).toEqual(names);
    expect((await sortKeys(table.due(pk, 3, { newestFirst: 70 }))).sort()).toEqual(names);
    const seen = [];
    for await (const { sk } of table.due(pk, 3)) {
      if (seen.push(sk) % 50 === 0) await table.commit([put(sk, {}, 1)]);
    }
    expect(seen.sort()).toEqual(names);
    expect(await sortKeys(table.due(pk, 3))).toHaveLength(294);
  });

  it('takes a prefix as it is written, whatever follows it', async () => {
    await table.commit(['a%', 'a%😀', 'a%z', 'ab', 'A%'].map((sk) => put(sk)));
    expect(await sortKeys(table.query(pk, { prefix: 'a%' }))).toEqual(['a%', 'a%z', 'a%😀']);
  });

  it('queries in byte order, by prefix and backwards, and scans by kind', async () => {
    await table.commit([put('b2'), put('a', { kind: pk }), put('b10'), put('B')]);
    expect(await sortKeys(table.query(pk))).toEqual(['B', 'a', 'b10', 'b2']);
    expect(await sortKeys(table.query(pk, { prefix: 'b', descending: true }))).toEqual(['b2', 'b10']);
    expect(await sortKeys(table.scan([pk]))).toEqual(['a']);
  });

  it('goes on after a sort key in either direction, whether or not an item has it', async () => {
    await table.commit([put('a'), put('b'), put('d'), put('e')]);
    expect(await sortKeys(table.query(pk, { after: 'b', pageSize: 1 }))).toEqual(['d', 'e']);
    expect(await sortKeys(table.query(pk, { after: 'c', descending: true }))).toEqual(['b', 'a']);
    expect(await sortKeys(table.query(pk, { after: 'e' }))).toEqual([]);
  });

  it('goes on with a scan after an item that it gave', async () => {
    await table.commit(['a', 'b', 'c', 'd'].map((sk) => put(sk, { kind: pk })));
    const all = await Array.fromAsync(table.scan([pk]));
    expect(await Array.fromAsync(table.scan([pk], { after: all[1] }))).toEqual(all.slice(2));
  });

  it('takes an item out of the index when an addition removes its keys', async () => {
    await table.commit([put('a', { dueList: pk, dueAtMs: 1 })]);
    const key = { pk, sk: 'a' };
    await table.commit([{ kind: 'add', key, deltas: {}, set: { note: 'x' }, remove: ['dueList', 'dueAtMs'] }]);
    expect(await table.get([key])).toEqual([{ ...key, note: 'x', version: 2 }]);
    expect(await sortKeys(table.due(pk, 10))).toEqual([]);
  });

  it('lists what is due, oldest first', async () => {
    const due = (dueAtMs) => ({ dueList: pk, dueAtMs });
    await table.commit([put('a', due(10)), put('b', due(9)), put('c', due(11)), put('d')]);
    expect(await sortKeys(table.due(pk, 10))).toEqual(['b', 'a']);
    expect(await sortKeys(table.due(pk, 10, { newestFirst: 1 }))).toEqual(['a', 'b']);
  });
});
