import * as z from 'zod';
import { addToDayBooks, bookedLegs, type DayBooks } from '../../books/day-books.ts';
import { dailyJournal, exportFormatSchema, journalWriter, trialBalanceOf } from '../../books/journal-export.ts';
import { dayOf, type Period, walkJournal } from '../../books/walk-journal.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { netLegs } from '../../ledger/legs/leg.ts';
import { operation } from '../operation.ts';
import { expectMigrated, inOrder, periodInput } from './period.ts';

// These read a whole period in one call, which suits a command. The API has ledger-reports.ts.

async function* bookedEntries(ports: HostPorts, period: Period) {
  const { table, config } = ports;
  await expectMigrated(ports);
  for await (const { entry } of walkJournal(table, Object.keys(config.links), period)) {
    if (entry) yield { entry, legs: await bookedLegs(table, config, entry) };
  }
}

async function readDayBooks(ports: HostPorts, period: Period): Promise<DayBooks> {
  const books: DayBooks = new Map();
  for await (const { entry, legs } of bookedEntries(ports, period)) addToDayBooks(books, entry, legs);
  return books;
}

/** Without `from`, these are the accounts' balances. With it, they are the period's changes. */
export const showTrialBalance = operation(inOrder(periodInput), async (ports, _by, period) =>
  trialBalanceOf(netLegs([...(await readDayBooks(ports, period)).values()].flat())),
);

export interface ExportPorts extends HostPorts {
  readonly write: (text: string) => Promise<void>;
}

const exportSchema = periodInput.extend({
  format: exportFormatSchema.default('csv'),
  /** A journal for each entry, in place of one for each day. */
  entries: z.boolean().default(false),
});

export const exportJournal = operation(inOrder(exportSchema), async (ports: ExportPorts, _by, input) => {
  if (!input.entries) return ports.write(dailyJournal(await readDayBooks(ports, input), input.format));
  await expectMigrated(ports);
  const { header, write } = journalWriter(input.format);
  await ports.write(header);
  for await (const { entry, legs } of bookedEntries(ports, input)) {
    const description = [entry.dispute?.step ?? entry.event, entry.type, entry.lifecycleId ?? entry.id];
    if (legs.length > 0)
      await ports.write(write({ day: dayOf(entry), description: description.filter(Boolean).join(' '), legs }));
  }
});
