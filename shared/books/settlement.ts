import { filesOfDay, type StoredFile } from '../clearing/files.ts';
import { progressOf, readLanes } from '../clearing/lanes.ts';
import type { Config } from '../config/config.ts';
import { countedChargebacks, countedFees, sumOf } from '../ledger/legs/counted.ts';
import type { Day } from '../ledger/totals/days.ts';
import { readAdjustments } from '../ledger/totals/settlement-adjustments.ts';
import { readTallies, shardsOfDay } from '../ledger/totals/shard-items.ts';
import {
  asLine,
  grossLines,
  lineName,
  lineOfType,
  type SettlementLine,
  settlementLineSchema,
} from '../model/settlement-line.ts';
import { currenciesOf, negateTallies, sumTallies, type Tallies } from '../model/tally.ts';
import { paidByIssuer, type TransactionType } from '../model/transaction-type.ts';
import type { Table } from '../platform/table/table.ts';
import { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { leadsToIssuer } from './day-books.ts';

// Every amount is in the currency in which the network settles, and above zero if we pay it.

const sum = (minors: readonly bigint[]): bigint => minors.reduce((a, b) => a + b, 0n);

/** A hold settles nothing, so only postings count. Fees count whatever they came with. */
function linesOnLink(tallies: Tallies): Tallies {
  const paid = (type: TransactionType, isPosted: boolean) => (isPosted ? paidByIssuer(type) : 0n);
  const ofSales = currenciesOf(tallies).flatMap((currency) => {
    const sold = (line: SettlementLine) =>
      sumOf(tallies, currency, 'amount', (type, isPosted) => (lineOfType(type) === line ? paid(type, isPosted) : 0n));
    const minor = sumOf(tallies, currency, 'stoodAfter', paid) - sumOf(tallies, currency, 'stoodBefore', paid);
    return [
      ...grossLines.map((line) => asLine(line, { currency, minor: sold(line) })),
      asLine('reversals', { currency, minor }),
    ];
  });
  return sumTallies([
    ...ofSales,
    ...countedFees(tallies).map((each) => asLine('fees', each)),
    ...countedChargebacks(tallies).map((each) => asLine('chargeback', each)),
  ]);
}

const netOf = (tallies: Tallies, currency: string): bigint =>
  sum(settlementLineSchema.options.map((line) => tallies[lineName(currency, line)] ?? 0n));

/** Sets what has been posted of a file against the totals that were taken from it before any was. */
async function readFile(unit: UnitOfWork, file: StoredFile) {
  const { id, name, networkFileId, status, records, totals } = file;
  const [{ processed }, lanes] = await Promise.all([progressOf(unit, file), readLanes(unit, id)]);
  const posted = sumTallies(lanes.map((lane) => lane.posted ?? {}));
  const currencies = [...new Set([...totals.map(({ currency }) => currency), ...currenciesOf(posted)])].sort();
  const compared = currencies.map((currency) => {
    const own = totals.filter((each) => each.currency === currency);
    const fileMinor = sum(own.map(({ settlementMinor, interchangeMinor }) => settlementMinor - interchangeMinor));
    const [postedMinor, suspenseMinor] = [netOf(posted, currency), posted[lineName(currency, 'suspense')] ?? 0n];
    return { currency, fileMinor, postedMinor, differenceMinor: fileMinor - postedMinor, suspenseMinor };
  });
  return { posted, shown: { id, name, networkFileId, status, records, processed, totals: compared } };
}

/** What one business day leaves owed between us and a link's network. It reads sums, and no journal entry. */
export async function settlementOf(table: Table, config: Config, day: Day) {
  const unit = new UnitOfWork(table);
  const [tallies, adjustments, files] = await Promise.all([
    readTallies(unit, shardsOfDay(day)),
    readAdjustments(unit, day.link, day.day),
    Array.fromAsync(filesOfDay(table, day.link, day.day), (file) => readFile(unit, file)),
  ]);
  const online = leadsToIssuer(config, day.link) ? negateTallies(linesOnLink(tallies)) : linesOnLink(tallies);
  const inFiles = sumTallies(files.map(({ posted }) => posted));
  const currencies = currenciesOf({ ...online, ...inFiles, ...adjustments }).map((currency) => {
    const lines = settlementLineSchema.options.map((line) => {
      const of = (source: Tallies) => source[lineName(currency, line)] ?? 0n;
      const parts = { onlineMinor: of(online), filesMinor: of(inFiles), adjustedMinor: of(adjustments) };
      return { line, ...parts, totalMinor: sum(Object.values(parts)) };
    });
    const totals = lines.map(({ totalMinor }) => totalMinor);
    return { currency, lines, grossMinor: sum(totals.slice(0, grossLines.length)), netMinor: sum(totals) };
  });
  return { link: day.link, day: day.day, currencies, files: files.map(({ shown }) => shown) };
}
export type Settlement = Awaited<ReturnType<typeof settlementOf>>;
