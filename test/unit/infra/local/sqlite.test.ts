import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { entryPath } from '../../../../infra/local/entry-path.ts';
import { createDatabase, openDatabase } from '../../../../infra/local/sqlite/database.ts';
import { pollSqliteStream } from '../../../../infra/local/sqlite/stream.ts';
import { sqliteTable } from '../../../../infra/local/sqlite/table.ts';
import { scratchFolder } from '../../../support/scratch.ts';

function newFile() {
  const file = join(scratchFolder(), 'table.db');
  createDatabase(file);
  return file;
}

function open(file) {
  const database = openDatabase(file);
  onTestFinished(() => database.close());
  return { database, table: sqliteTable(database) };
}

const key = (sk) => ({ pk: 'test', sk });
const put = (sk, kind = 'journal', expectedVersion = 0) => ({
  kind: 'put',
  item: { ...key(sk), kind, version: expectedVersion + 1 },
  expectedVersion,
});

describe('the SQLite table', () => {
  it('keeps each acknowledged commit, whole and with its stream record, when racing writers are killed', async () => {
    const file = newFile();
    const acknowledged = [];
    const writers = [0, 1].map(() => {
      const child = spawn(process.execPath, [entryPath('test/support/sqlite-writer.ts'), file]);
      onTestFinished(() => void child.kill());
      let own = 0;
      createInterface(child.stdout).on('line', (sk) => {
        acknowledged.push(sk);
        own += 1;
        if (own === 100) child.kill('SIGKILL');
      });
      return once(child, 'close');
    });
    expect((await Promise.all(writers)).map(([, signal]) => signal)).toEqual(['SIGKILL', 'SIGKILL']);

    const { database, table } = open(file);
    const stored = (await Array.fromAsync(table.query('test'))).map(({ sk }) => sk);
    const counters = await Array.fromAsync(table.query('counters'), ({ count }) => count);
    expect(stored).toEqual(expect.arrayContaining(acknowledged));
    expect(counters).toEqual(Array(20).fill(stored.length));
    expect(database.prepare(`SELECT count(*) n FROM stream WHERE reader = 'publish'`).get().n).toBe(stored.length);
  });

  it('goes on reading while a commit waits for another writer', async () => {
    const file = newFile();
    const [other, { table }] = [open(file).database, open(file)];
    other.exec('BEGIN IMMEDIATE');
    const committing = table.commit([put('a')]);
    await setTimeout(20);
    expect(await table.get([key('a')])).toEqual([undefined]);
    other.exec('COMMIT');
    expect(await committing).toBe(true);
  });

  it('acknowledges nothing of a commit that the disk has no room for, and commits again once it has', async () => {
    const { database, table } = open(newFile());
    const large = { ...put('b'), item: { ...put('b').item, text: 'x'.repeat(300_000) } };
    database.exec('PRAGMA max_page_count = 20');
    await expect(table.commit([put('a'), large])).rejects.toThrow('full');
    expect(await table.get([key('a')])).toEqual([undefined]);
    database.exec('PRAGMA max_page_count = 1000');
    expect(await table.commit([put('a'), large])).toBe(true);
  });

  it('fails only the commit that is refused, of those that share a group', async () => {
    const { table } = open(newFile());
    const tooLarge = { ...put('c'), item: { ...put('c').item, text: 'x'.repeat(500_000) } };
    const group = [[put('a')], [put('b'), tooLarge], [put('d'), put('a')], [put('a', 'journal', 1)]];
    const ended = await Promise.allSettled(group.map(table.commit));

    expect(ended.map(({ value, reason }) => value ?? reason.message)).toEqual([
      true,
      'an item is over 400 KB',
      false,
      true,
    ]);
    expect(await Array.fromAsync(table.query('test'))).toEqual([put('a', 'journal', 1).item]);
  });

  it('keeps nothing of a group in which a write fails halfway', async () => {
    const { database, table } = open(newFile());
    database.exec(
      `CREATE TRIGGER fault BEFORE INSERT ON items WHEN new.sk = 'c' BEGIN SELECT raise(ABORT, 'fault'); END`,
    );
    const ended = await Promise.allSettled([[put('a')], [put('b'), put('c')]].map(table.commit));

    expect(ended.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
    expect(await Array.fromAsync(table.query('test'))).toEqual([]);
    expect(await table.commit([put('a')])).toBe(true);
  });

  it('opens neither a missing file nor one of a later release', () => {
    const file = newFile();
    open(file).database.exec('PRAGMA user_version = 2');
    expect(() => openDatabase(file)).toThrow('use the release that wrote it');
    expect(() => openDatabase(`${file}.other`)).toThrow('is missing');
  });
});

describe('the SQLite stream', () => {
  /** The sort keys that are delivered up to `last`. `failOnce` fails at first. */
  async function deliveries(file, reader, { last, failOnce }) {
    const seen = [];
    async function invoke(records) {
      for (const { dynamodb } of records) {
        const sk = dynamodb.NewImage.sk.S;
        const isFirst = !seen.includes(sk);
        seen.push(sk);
        if (sk === failOnce && isFirst) return [dynamodb.SequenceNumber];
      }
      return [];
    }
    const controller = new AbortController();
    const polled = pollSqliteStream(open(file).database, reader, { invoke, signal: controller.signal, failed() {} });
    await vi.waitFor(() => expect(seen).toContain(last), { timeout: 60_000 }).finally(() => controller.abort());
    await polled;
    return seen;
  }

  it("delivers new items of each function's kinds in order, and resumes at a failure and after a restart", async () => {
    const file = newFile();
    const { database, table } = open(file);
    const writes = [put('a'), put('other', 'account'), put('a', 'journal', 1), put('o', 'owed'), put('b'), put('c')];
    for (const write of writes) await table.commit([write]);
    expect(await table.commit([put('lost'), put('a')])).toBe(false);

    expect(await deliveries(file, 'publish', { last: 'c', failOnce: 'b' })).toEqual(['a', 'b', 'b', 'c']);
    await table.commit([put('d')]);
    expect(await deliveries(file, 'publish', { last: 'd' })).toEqual(['d']);
    expect(await deliveries(file, 'advice-retry', { last: 'o' })).toEqual(['o']);
    expect(database.prepare(`SELECT * FROM stream WHERE reader IN ('publish', 'advice-retry')`).all()).toEqual([]);
  });
});
