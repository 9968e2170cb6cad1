import * as z from 'zod';
import { addToDayBooks, bookedLegs, type DayBooks } from '../../books/day-books.ts';
import { periodSchema, walkJournal, walkPositionSchema } from '../../books/walk-journal.ts';
import { bookSchema, netLegs } from '../../ledger/legs/leg.ts';
import { moneySchema } from '../../model/money.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { jobKind } from '../jobs/job-kind.ts';

const legsSchema = z.array(moneySchema.extend({ book: bookSchema, name: z.string().optional() }));

const stateSchema = periodSchema.extend({
  position: walkPositionSchema.optional(),
  entries: z.int(),
  balances: legsSchema,
});
export type LedgerReport = z.infer<typeof stateSchema>;

/** These are the report's result, so they outlast the job's working items. */
const reportDays = itemKind('ledger-report-day', z.object({ legs: legsSchema }));
const daysPartition = (id: string) => `ledger-report-days#${id}`;

export async function readReportDays(table: Table, id: string): Promise<DayBooks> {
  const items = await Array.fromAsync(table.query(daysPartition(id)));
  return new Map(items.map((item) => [item.sk, reportDays.parse(item).legs]));
}

/** Each takes one of a commit's 100 writes. */
const daysPerStep = 60;
/** Entries and partitions count alike. */
const stridesPerStep = 200;

/** Builds a period's trial balance and daily journal. It leaves out entries made after it was asked for. */
export const ledgerReportJobs = jobKind('ledger-report', stateSchema, async function* ({ table, config }, job) {
  const state = { ...job.state };
  const books: DayBooks = new Map();
  async function step() {
    const unit = new UnitOfWork(table);
    const adding = [...books].map(async ([day, legs]) => {
      const ref = reportDays.at(daysPartition(job.id), day);
      unit.put(ref, { legs: netLegs([...((await unit.read(ref))?.legs ?? []), ...legs]) });
    });
    await Promise.all(adding);
    state.balances = netLegs([...state.balances, ...[...books.values()].flat()]);
    books.clear();
    return { unit, state: { ...state } };
  }
  let strides = 0;
  for await (const { position, entry } of walkJournal(table, Object.keys(config.links), job.state, state.position)) {
    state.position = position;
    if (entry && entry.atMs <= job.createdAtMs) {
      state.entries += 1;
      addToDayBooks(books, entry, await bookedLegs(table, config, entry));
    }
    strides += 1;
    if (strides % stridesPerStep === 0 || books.size === daysPerStep) yield await step();
  }
  yield { ...(await step()), isLast: true };
});
