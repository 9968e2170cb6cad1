import * as z from 'zod';
import type { HostPorts } from '../cards/ports.ts';
import { bookSchema, netLegs } from '../ledger/legs/leg.ts';
import { moneySchema } from '../model/money.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import { register } from '../platform/table/register.ts';
import type { Table } from '../platform/table/table.ts';
import { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { addToDayBooks, bookedLegs, type DayBooks } from './day-books.ts';
import { periodSchema, walkJournal, walkPositionSchema } from './walk-journal.ts';

const legsSchema = z.array(moneySchema.extend({ book: bookSchema, name: z.string().optional() }));

/** A period's trial balance and daily journal, which are built a few seconds at a time. */
const reportSchema = periodSchema.extend({
  id: z.string(),
  /** Later entries are left out. */
  createdAtMs: z.int(),
  doneAtMs: z.int().optional(),
  position: walkPositionSchema.optional(),
  entries: z.int(),
  balances: legsSchema,
});
export type LedgerReport = z.infer<typeof reportSchema>;

const unfinishedList = 'ledger-reports';

const reports = itemKind('ledger-report', reportSchema, ({ createdAtMs, doneAtMs }) =>
  doneAtMs === undefined ? { dueList: unfinishedList, dueAtMs: createdAtMs } : {},
);
const prefix = 'ledger-report#';
export const reportRef = (id: string) => reports.at(prefix + id);
export const reportRegister = register('ledger-reports');

const reportDays = itemKind('ledger-report-day', z.object({ legs: legsSchema }));
const daysPartition = (id: string) => `ledger-report-days#${id}`;

export async function readReportDays(table: Table, id: string): Promise<DayBooks> {
  const items = await Array.fromAsync(table.query(daysPartition(id)));
  return new Map(items.map((item) => [item.sk, reportDays.parse(item).legs]));
}

/** Each takes one of a commit's 100 writes. */
const maxDays = 60;

export interface Budget {
  readonly untilMs: number;
  /** Counts entries and partitions alike. */
  readonly strides: number;
}

/**
 * Adds the next stretch of the journal to a report. Its sums and its position commit together. False if another worker
 * was first, which then goes on alone.
 */
export async function advanceReport({ table, config, now }: HostPorts, id: string, budget: Budget): Promise<boolean> {
  const unit = new UnitOfWork(table);
  const report = await unit.read(reportRef(id));
  if (!report || report.doneAtMs !== undefined) return false;
  const books: DayBooks = new Map();
  let { position, entries } = report;
  let [strides, isDone] = [0, true];
  for await (const stride of walkJournal(table, Object.keys(config.links), report, position)) {
    const { entry } = stride;
    // The first stride only repeats the position, so it takes two to be sure of progress.
    if (strides > 1 && (strides >= budget.strides || books.size >= maxDays || now() > budget.untilMs)) {
      isDone = false;
      break;
    }
    [position, strides] = [stride.position, strides + 1];
    if (!entry || entry.atMs > report.createdAtMs) continue;
    entries += 1;
    addToDayBooks(books, entry, await bookedLegs(table, config, entry));
  }
  await Promise.all(
    [...books].map(async ([day, legs]) => {
      const ref = reportDays.at(daysPartition(id), day);
      unit.put(ref, { legs: netLegs([...((await unit.read(ref))?.legs ?? []), ...legs]) });
    }),
  );
  const balances = netLegs([...report.balances, ...[...books.values()].flat()]);
  unit.put(reportRef(id), { ...report, entries, balances, ...(isDone ? { doneAtMs: now() } : { position }) });
  return unit.commit();
}

/** Well inside a function's time-out. */
const budgetMs = 4_000;

/** Works on the oldest unfinished report. True if there may be more to do. */
export async function advanceReports(ports: HostPorts): Promise<boolean> {
  for await (const { pk } of ports.table.due(unfinishedList, Number.MAX_SAFE_INTEGER)) {
    const id = pk.slice(prefix.length);
    if ((await new UnitOfWork(ports.table).read(reportRef(id)))?.doneAtMs !== undefined) continue;
    return advanceReport(ports, id, { untilMs: ports.now() + budgetMs, strides: 200_000 });
  }
  return false;
}
