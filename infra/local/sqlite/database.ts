import { existsSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import type { Attributes } from '../../../shared/platform/table/attributes.ts';

/** The layout of the file. Items have a format of their own. */
const layout = 1;

const schema = `
  CREATE TABLE items (
    pk TEXT NOT NULL, sk TEXT NOT NULL, kind TEXT, due_list TEXT, due_at_ms NUMERIC, attributes TEXT NOT NULL,
    UNIQUE (pk, sk)
  );
  CREATE INDEX due ON items (due_list, due_at_ms, pk, sk) WHERE due_list NOT NULL;
  CREATE TABLE stream (
    sequence INTEGER PRIMARY KEY AUTOINCREMENT, reader TEXT NOT NULL, attributes TEXT NOT NULL
  );
  CREATE INDEX unread ON stream (reader);
  PRAGMA user_version = ${layout}`;

// A reader waits only while the log is recovered after a kill.
export const readPatienceMs = 10_000;

const layoutOf = (database: DatabaseSync) => database.prepare('PRAGMA user_version').get()?.user_version;

/** Makes the file unless it is there. Only the holder of the data folder may. */
export function createDatabase(file: string): void {
  const database = new DatabaseSync(file, { timeout: readPatienceMs });
  try {
    if (layoutOf(database) === 0) database.exec(`PRAGMA journal_mode = WAL; BEGIN IMMEDIATE; ${schema}; COMMIT`);
  } catch (cause) {
    throw new Error(`${file} cannot be used (${cause}): restore it, or start afresh with another --data`, { cause });
  } finally {
    database.close();
  }
}

/** Any number of processes may have the file open. */
export function openDatabase(file: string): DatabaseSync {
  if (!existsSync(file)) throw new Error(`${file} is missing: restore it, or start afresh with another --data`);
  const database = new DatabaseSync(file, { timeout: readPatienceMs });
  if (layoutOf(database) !== layout) {
    database.close();
    throw new Error(`${file} was not written by this release or an earlier one: use the release that wrote it`);
  }
  // The writer flushes the log itself, off the main thread. A longer log lets a busy page be copied less often.
  database.exec('PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 8000; PRAGMA journal_size_limit = 67108864');
  // Otherwise a large group of commits spills its pages to the disk.
  database.exec('PRAGMA cache_size = -8000; PRAGMA temp_store = MEMORY');
  return database;
}

function bytesAsBase64(this: Record<string, unknown>, name: string, value: unknown): unknown {
  const original = this[name];
  return original instanceof Uint8Array ? Buffer.from(original).toString('base64') : value;
}

function base64AsBytes(name: string, value: unknown): unknown {
  const bytesOf = (text: string) => new Uint8Array(Buffer.from(text, 'base64'));
  if (name === 'B' && typeof value === 'string') return bytesOf(value);
  return name === 'BS' && Array.isArray(value) ? value.map(bytesOf) : value;
}

// A replacer or a reviver makes JSON several times slower, and bytes are rare.
const mayHoldBytes = /\{"BS?":/;

/** An item is kept as DynamoDB's own JSON, which has every digit of a number. */
export function toText(attributes: Attributes): string {
  const text = JSON.stringify(attributes);
  return mayHoldBytes.test(text) ? JSON.stringify(attributes, bytesAsBase64) : text;
}

export function fromText(column: unknown): Attributes {
  const text = String(column);
  return JSON.parse(text, mayHoldBytes.test(text) ? base64AsBytes : undefined);
}
