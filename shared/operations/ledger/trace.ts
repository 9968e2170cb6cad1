import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { entriesOf } from '../../ledger/journal.ts';
import { digestOfRrn, refusalsOf } from '../../ledger/refused-requests.ts';
import type { JournalEntry } from '../../ledger/rules/journal-entry.ts';
import { type Day, days, daysPartition } from '../../ledger/totals/days.ts';
import { unpadded } from '../../model/message.ts';
import { addDays } from '../../platform/dates.ts';
import { invalid, notFound } from '../../platform/refusal.ts';
import type { Table } from '../../platform/table/table.ts';
import { operation } from '../operation.ts';
import { chosenDays, daysSchema } from './business-days.ts';

interface Numbers {
  readonly rrn?: string;
  readonly stan?: string;
}

/** A journal entry, or in the same shape a refusal that has none. */
type TraceEntry = Omit<JournalEntry, 'totalsEntries' | 'event'> & {
  readonly event: JournalEntry['event'] | 'refusal';
  readonly terminalId?: string;
  readonly responseCode?: string;
  readonly reason?: string;
};

async function daysUpTo(table: Table, last: Day, count: number): Promise<Day[]> {
  const found: Day[] = [];
  for await (const item of table.query(daysPartition(last.link), { descending: true })) {
    if (item.sk <= last.day && found.push(days.parse(item)) === count) break;
  }
  return found;
}

async function search(table: Table, where: readonly Day[], wanted: (entry: JournalEntry) => boolean) {
  const found: JournalEntry[] = [];
  for (const day of where) for await (const entry of entriesOf(table, day)) if (wanted(entry)) found.push(entry);
  return found;
}

const isSameNumber = (wanted: string | undefined, value: string | undefined) =>
  wanted === undefined || (value !== undefined && unpadded(value) === unpadded(wanted));

export const hasNumbers = ({ rrn, stan }: Numbers, trace: Numbers | undefined) =>
  isSameNumber(rrn, trace?.rrn) && isSameNumber(stan, trace?.stan);

const idsOf = ({ id, transactionId, follows = [] }: JournalEntry) => [transactionId ?? id, ...follows];

async function journalled(table: Table, where: readonly Day[], numbers: Numbers): Promise<TraceEntry[]> {
  const named = await search(table, where, ({ trace }) => hasNumbers(numbers, trace));
  if (named.length === 0) return [];
  // The original, its reversals and its completions have numbers of their own, and may lie before the entry that was
  // named. The journal is read a second time, so that a day's entries need not be kept in memory.
  const ids = new Set(named.flatMap(idsOf));
  const entries = await search(table, where, (entry) => idsOf(entry).some((id) => ids.has(id)));
  return entries.map(({ totalsEntries, ...shown }) => shown);
}

/** A refusal opens no business day, so the days of the calendar are searched as well as those that opened. */
export async function refused(
  ports: HostPorts,
  { link, day }: Day,
  opened: readonly Day[],
  count: number,
  numbers: Numbers,
) {
  const [firstDay = day] = [addDays(day, 1 - Math.min(count, 36_500)), ...opened.map((each) => each.day)].sort();
  const found: TraceEntry[] = [];
  let vault: ReturnType<HostPorts['vault']> | undefined;
  for await (const { rrnDigest, ...each } of refusalsOf(ports.table, link)) {
    if (each.businessDay < firstDay || each.businessDay > day) continue;
    if (rrnDigest !== undefined && numbers.rrn !== undefined) {
      vault ??= ports.vault();
      if (rrnDigest === digestOfRrn(await vault, numbers.rrn)) each.trace.rrn = numbers.rrn;
    }
    if (hasNumbers(numbers, each.trace))
      found.push({ id: each.attemptId, event: 'refusal', link, movements: [], ...each });
  }
  return found;
}

/**
 * Gives the journal entries of a transaction and of all that followed it, and the refusals of messages with its
 * numbers. It searches `days` business days back.
 */
export const traceTransaction = operation(
  daysSchema.extend({ rrn: z.string().optional(), stan: z.string().optional(), days: z.int().min(1).default(2) }),
  async (ports, _by, { rrn, stan, days: count, ...chosen }) => {
    if (rrn === undefined && stan === undefined) throw invalid('trace-number-needed', 'expected an RRN or a STAN');
    const [where, entries]: [Day[], TraceEntry[]] = [[], []];
    for (const last of await chosenDays(ports, chosen)) {
      const opened = await daysUpTo(ports.table, last, count);
      where.push(...opened);
      entries.push(...(await refused(ports, last, opened, count, { rrn, stan })));
    }
    const all = [...(await journalled(ports.table, where, { rrn, stan })), ...entries];
    if (all.length === 0)
      throw notFound('transaction-not-found', `no such transaction in ${where.length} business days`);
    return all.sort((a, b) => a.atMs - b.atMs);
  },
);
