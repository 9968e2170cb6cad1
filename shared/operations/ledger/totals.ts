import * as z from 'zod';
import { audit } from '../../books/audit.ts';
import { compileLink } from '../../dialects/compile-link.ts';
import { readTallies, shardsOfDay } from '../../ledger/totals/shard-items.ts';
import { currenciesOf } from '../../model/tally.ts';
import { figuresOf, type TotalsTable } from '../../model/totals-table.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { findLink } from '../links/find-link.ts';
import { operation } from '../operation.ts';
import { chosenDays, daysSchema } from './business-days.ts';

/** What each of a dialect's figures is called, and whether it is a count or an amount. */
export const legendOf = (totals: TotalsTable) =>
  Object.entries(totals).map(([name, { title, unit }]) => ({ name, title, unit }));

/** Gives a business day's reconciliation totals, as each link's dialect states them. */
export const showTotals = operation(daysSchema, async (ports, _by, input) =>
  Promise.all(
    (await chosenDays(ports, input)).map(async ({ open, ...day }) => {
      const { totals } = compileLink(findLink(ports.config, day.link));
      const tallies = await readTallies(new UnitOfWork(ports.table), shardsOfDay(day));
      const currencies = currenciesOf(tallies).map((currency) => ({
        currency,
        figures: figuresOf(totals, tallies, currency),
      }));
      return { link: day.link, day: day.day, open, currencies, legend: legendOf(totals) };
    }),
  ),
);

/** Holds the journal against every balance, total and record behind it, and reports the differences. It scans the table. */
export const auditLedger = operation(z.strictObject({}), ({ table }) => audit(table));
