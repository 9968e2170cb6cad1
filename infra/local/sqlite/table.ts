import type { DatabaseSync, SQLInputValue, SQLOutputValue } from 'node:sqlite';
import { setImmediate } from 'node:timers/promises';
import { type Attributes, fromAttributes } from '../../../shared/platform/table/attributes.ts';
import { backoff } from '../../../shared/platform/table/backoff.ts';
import { checkKey, checkPartitionKey } from '../../../shared/platform/table/limits.ts';
import { type Change, planCommit } from '../../../shared/platform/table/plan-commit.ts';
import type { Item, Key, Table, Write } from '../../../shared/platform/table/table.ts';
import { fromText, toText } from './database.ts';
import { groupCommit } from './group-commit.ts';
import { readersOf } from './stream.ts';

type Row = Record<string, SQLOutputValue>;

const rowsPerPage = 100;

/** No statement stays open while the caller works, since that would keep the log from being emptied. */
async function* paged(pageAfter: (last: Row | undefined) => Row[], size = rowsPerPage): AsyncIterable<Row> {
  for (let page = pageAfter(undefined); ; page = pageAfter(page.at(-1))) {
    yield* page;
    if (page.length < size) return;
    await setImmediate();
  }
}

async function* itemsOf(rows: AsyncIterable<Row>): AsyncIterable<Item> {
  for await (const { attributes } of rows) yield fromAttributes(fromText(attributes));
}

/** The table in a SQLite file, with DynamoDB's conditions and limits. */
export function sqliteTable(database: DatabaseSync): Table {
  const inTransaction = groupCommit(database);
  const prepared = (sql: string) => database.prepare(sql);
  const select = prepared('SELECT attributes FROM items WHERE pk = ? AND sk = ?');
  const selectVersion = prepared(`SELECT attributes ->> '$.version.N' AS version FROM items WHERE pk = ? AND sk = ?`);
  const remove = prepared('DELETE FROM items WHERE pk = ? AND sk = ?');
  const insert = prepared(
    'INSERT INTO items (kind, due_list, due_at_ms, attributes, pk, sk) VALUES (?, ?, ?, ?, ?, ?)',
  );
  const update = prepared(
    'UPDATE items SET kind = ?, due_list = ?, due_at_ms = ?, attributes = ? WHERE pk = ? AND sk = ?',
  );
  const append = prepared('INSERT INTO stream (reader, attributes) VALUES (?, ?)');
  // No text holds the byte FF, so this is past every key that has the prefix.
  const pastPrefix = `:prefix || CAST(x'FF' AS TEXT)`;
  const partition = 'SELECT sk, attributes FROM items WHERE pk = :pk';
  const forwards = prepared(`${partition} AND sk >= max(:prefix, coalesce(:last, '')) AND sk IS NOT :last
    AND sk < ${pastPrefix} ORDER BY sk LIMIT :rows`);
  const backwards = prepared(`${partition} AND sk >= :prefix
    AND sk < min(${pastPrefix}, coalesce(:last, ${pastPrefix})) ORDER BY sk DESC LIMIT :rows`);
  // By key and not by row, so that an item that is deleted and made again during a scan is not given twice.
  const ofKinds = prepared(`SELECT pk, sk, attributes FROM items
    WHERE (pk, sk) > (?, ?) AND kind IN (SELECT value FROM json_each(?)) ORDER BY pk, sk LIMIT ${rowsPerPage}`);
  const listed = 'SELECT due_at_ms, pk, sk FROM items WHERE due_list = ? AND due_at_ms <= ? AND (due_at_ms, pk, sk)';
  const oldest = prepared(`${listed} > (?, ?, ?) ORDER BY due_at_ms, pk, sk LIMIT ?`);
  const newest = prepared(`${listed} < (?, ?, ?) ORDER BY due_at_ms DESC, pk DESC, sk DESC LIMIT ?`);

  function read({ pk, sk }: Key) {
    const row = select.get(pk, sk);
    return row && fromText(row.attributes);
  }

  /** An item that is replaced or deleted need not be parsed. */
  function readFor(key: Key, { kind }: Write): Attributes | undefined {
    if (kind !== 'put' && kind !== 'delete') return read(key);
    const row = selectVersion.get(key.pk, key.sk);
    return row && { version: { N: `${row.version}` } };
  }

  function apply({ key: { pk, sk }, before, after }: Change): void {
    if (!after) return void remove.run(pk, sk);
    const [kind = null, list, atMs, text] = [after.kind?.S, after.dueList?.S, after.dueAtMs?.N, toText(after)] as const;
    const due: SQLInputValue[] = list === undefined || atMs === undefined ? [null, null] : [list, atMs];
    (before ? update : insert).run(kind, ...due, text, pk, sk);
    if (!before) for (const reader of readersOf(kind)) append.run(reader, text);
  }

  function plan(writes: readonly Write[]): () => boolean {
    const changes = planCommit(writes, readFor);
    return () => {
      for (const change of changes ?? []) apply(change);
      return changes !== undefined;
    };
  }

  return {
    get: async (keys) =>
      keys.map((key) => {
        checkKey(key);
        const attributes = read(key);
        return attributes && fromAttributes(attributes);
      }),

    commit: (writes) => inTransaction(() => plan(writes)),

    backoff,

    async *query(pk, { prefix = '', descending, after, pageSize = rowsPerPage } = {}) {
      checkPartitionKey(pk);
      const statement = descending ? backwards : forwards;
      const rows = Math.min(pageSize, rowsPerPage);
      yield* itemsOf(paged((last) => statement.all({ pk, prefix, rows, last: last?.sk ?? (after || null) }), rows));
    },

    scan: (kinds, { after = { pk: '', sk: '' } } = {}) =>
      itemsOf(paged((last) => ofKinds.all(last?.pk ?? after.pk, last?.sk ?? after.sk, JSON.stringify(kinds)))),

    async *due(dueList, untilMs, order) {
      const [statement, start] = order ? [newest, Infinity] : [oldest, -Infinity];
      const rows = Math.min(order?.newestFirst ?? rowsPerPage, rowsPerPage);
      // SQLite seeks by the first upper bound that it is given, so going backwards that one moves too.
      const pageAfter = ({ due_at_ms = start, pk = '', sk = '' }: Row = {}) =>
        statement.all(dueList, order ? Math.min(untilMs, Number(due_at_ms)) : untilMs, due_at_ms, pk, sk, rows);
      for await (const { pk, sk, due_at_ms } of paged(pageAfter, rows)) {
        const entry = { pk: String(pk), sk: String(sk), dueList, dueAtMs: Number(due_at_ms) };
        yield entry;
      }
    },
  };
}
