import { DatabaseSync } from 'node:sqlite';
import * as z from 'zod';
import type { Facts } from '../shared/cards/card-file/facts.ts';

const factSchema = z.object({ value: z.string(), line: z.int() }).optional();

/** For a card file of any size. They spill to a temporary file, which SQLite removes. */
export function spillingFacts(): Facts {
  const database = new DatabaseSync('');
  database.exec('CREATE TABLE facts (key TEXT PRIMARY KEY, value TEXT, line INTEGER) WITHOUT ROWID; BEGIN');
  const select = database.prepare('SELECT value, line FROM facts WHERE key = ?');
  const insert = database.prepare('INSERT OR IGNORE INTO facts VALUES (?, ?, ?)');
  return {
    get: (key) => factSchema.parse(select.get(key)),
    add: (key, { value, line }) => insert.run(key, value, line).changes > 0,
    close: () => database.close(),
  };
}
