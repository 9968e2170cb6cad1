import type { Statement, StatementLine, StatementPage } from '../model/statement.ts';
import type { Key, Table } from '../platform/table/table.ts';
import { postingList, readPostings } from './journal.ts';
import { internal } from './rules/account.ts';
import type { JournalEntry } from './rules/journal-entry.ts';

/** A journal key starts with its time. */
const timeOf = ({ sk }: Key): number => Date.parse(sk.slice(0, sk.indexOf('#')));

/** A cursor is a time and how many of the postings at that time have been given: short enough for any message. */
function readCursor(after: string | undefined) {
  const [, atMs, given] = /^(\d{1,15})\.(\d{1,6})$/.exec(after ?? '') ?? [];
  if (after !== undefined && atMs === undefined) return undefined;
  return { atMs: Number(atMs ?? Number.MAX_SAFE_INTEGER), given: Number(given ?? 0) };
}

/** At least `count` keys if there are so many. The index leaves ties unordered, so a millisecond is read whole. */
async function newestKeys(table: Table, accountId: string, fromMs: number, untilMs: number, count: number) {
  const keys: Key[] = [];
  for await (const key of table.due(postingList(accountId), untilMs, { newestFirst: count + 1 })) {
    const last = keys.at(-1);
    if (timeOf(key) < fromMs || (last && keys.length >= count && timeOf(key) < timeOf(last))) break;
    keys.push(key);
  }
  return keys.sort((a, b) => (a.sk < b.sk ? 1 : -1));
}

function linesOf(accountId: string, entry: JournalEntry): StatementLine[] {
  const { atMs, event, type, acceptor, memo, trace, approvalCode } = entry;
  const about = {
    description: acceptor?.name ?? memo,
    terminalId: acceptor?.terminalId,
    stan: trace?.stan,
    rrn: trace?.rrn,
    approvalCode,
  };
  return internal(entry.movements)
    .filter((movement) => movement.accountId === accountId)
    .map(({ ledgerMinor: minor, currency }) => ({ atMs, event, type, minor, currency, ...about }));
}

/** One page of an account's postings. A cursor that is not one of ours gives an empty page. */
export async function readStatement(table: Table, accountId: string, page: StatementPage): Promise<Statement> {
  const cursor = readCursor(page.after);
  if (!cursor || page.lines === 0) return { accountId, lines: [] };
  const untilMs = Math.min(cursor.atMs, page.untilMs ?? cursor.atMs);
  const start = untilMs === cursor.atMs ? cursor.given : 0;
  const end = start + page.lines;
  const keys = await newestKeys(table, accountId, page.fromMs ?? 0, untilMs, end + 1);
  const lines = (await readPostings(table, keys.slice(start, end))).flatMap((entry) => linesOf(accountId, entry));
  const following = keys[end];
  if (!following) return { accountId, lines };
  const given = keys.slice(0, end).filter((key) => timeOf(key) === timeOf(following)).length;
  return { accountId, lines, next: `${timeOf(following)}.${given}` };
}
