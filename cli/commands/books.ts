import { type Command, Option } from 'commander';
import { type ExportFormat, exportFormatSchema } from '../../shared/books/journal-export.ts';
import { settlementCsv, settlementRows } from '../../shared/books/settlement-csv.ts';
import { formatMajor, formatMoney } from '../../shared/model/money.ts';
import { exportJournal, showTrialBalance } from '../../shared/operations/books/journal-export.ts';
import { showSettlement } from '../../shared/operations/books/settlement.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { printable } from '../../shared/platform/printable.ts';
import { lettersOf } from '../card-views.ts';
import { type DayOptions, withDayOptions } from '../day-options.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performAdding, performOn } from '../perform.ts';
import { aligned, print, type ReportOptions, report } from '../report.ts';

type Period = { readonly from?: string; readonly to?: string };
type Options = HostOptions & ReportOptions;
type Settlement = ValueOf<typeof showSettlement>[number];

const rightAligned = (text: string) => text.padStart(14);

function describeCurrency(each: Settlement['currencies'][number]): string {
  const { currency, netMinor } = each;
  const rows = settlementRows(each)
    .filter(([line, ...minors]) => line === 'gross' || line === 'net' || minors.some((minor) => minor !== 0n))
    .map(([line, ...minors]) => [
      `  ${line}`,
      ...minors.map((minor) => rightAligned(formatMajor({ minor, currency }))),
    ]);
  const owed = formatMoney({ currency, minor: netMinor < 0n ? -netMinor : netMinor });
  const head = [lettersOf(currency), ...['online', 'files', 'adjusted', 'total'].map(rightAligned)];
  return `${aligned([head, ...rows])}\n${netMinor < 0n ? `The network owes us ${owed}.` : `We owe the network ${owed}.`}`;
}

const describeFile = ({ name, status, records, processed, totals }: Settlement['files'][number]): string[] =>
  totals.map(({ currency, fileMinor, postedMinor, differenceMinor, suspenseMinor }) => {
    const text = (minor: bigint) => formatMoney({ currency, minor });
    const verdict = differenceMinor === 0n ? 'all posted' : `${text(postedMinor)} posted, ${text(differenceMinor)} not`;
    const notes = [
      ...(suspenseMinor === 0n ? [] : [`${text(suspenseMinor)} went to suspense`]),
      ...(status === 'done' ? [] : [`${processed} of ${records} records so far`]),
    ];
    return `File ${printable(name)} totals ${text(fileMinor)}: ${[verdict, ...notes].join('; ')}.`;
  });

function describe({ link, day, open, currencies, files }: Settlement): string {
  const blocks = [...currencies.map(describeCurrency), ...files.flatMap(describeFile)];
  return [`${link}, ${day}${open ? ' (open)' : ''}`, ...(blocks.length > 0 ? blocks : ['  nothing to settle'])].join(
    '\n',
  );
}

async function settlement(options: Options & DayOptions & { csv?: boolean }): Promise<void> {
  const all = await performOn(options)(showSettlement, { link: options.link, day: options.day });
  await (options.csv ? print(settlementCsv(all)) : report(options, all, all.map(describe).join('\n\n')));
}

async function trialBalance(options: Options & Period): Promise<void> {
  const all = await performOn(options)(showTrialBalance, { from: options.from, to: options.to });
  const blocks = all.map(({ currency, accounts, ...totals }) => {
    const cell = (minor: bigint) => rightAligned(minor === 0n ? '' : formatMajor({ minor, currency }));
    const rows = [...accounts, { account: 'Total', ...totals }].map(({ account, debitMinor, creditMinor }) => [
      ...[`  ${account}`, cell(debitMinor), cell(creditMinor)],
    ]);
    return aligned([[lettersOf(currency), rightAligned('debit'), rightAligned('credit')], ...rows]);
  });
  await report(options, all, blocks.join('\n\n') || 'Nothing has been posted.');
  if (all.some(({ debitMinor, creditMinor }) => debitMinor !== creditMinor)) {
    throw new Error('debits and credits differ: `authline audit` names the entries');
  }
}

function exportAll(options: HostOptions & Period & { format: ExportFormat; entries?: boolean }): Promise<void> {
  const { from, to, format, entries } = options;
  return performAdding(options, { write: print })(exportJournal, { from, to, format, entries });
}

const withPeriod = (command: Command): Command =>
  withHostOptions(command)
    .option('--from <date>', 'the first business day, as YYYY-MM-DD (default: the first of all)')
    .option('--to <date>', 'the last business day (default: the latest)');

export function register(program: Command): void {
  const books = program.command('books').description('Settlement reports, the trial balance and the journal export');
  withDayOptions(withHostOptions(books.command('settlement')))
    .description('Show what a business day leaves owed to or by each network, from gross to net')
    .option('--json', 'print the result as JSON, amounts in minor units')
    .addOption(new Option('--csv', 'print the result as CSV').conflicts('json'))
    .action(settlement);
  withPeriod(books.command('trial-balance'))
    .description("Show each account's debit or credit balance")
    .option('--json', 'print the result as JSON, amounts in minor units')
    .action(trialBalance);
  withPeriod(books.command('export'))
    .description('Print the journal for an accounting system, summed by day')
    .addOption(new Option('--format <format>', 'the format').choices(exportFormatSchema.options).default('csv'))
    .option('--entries', 'every entry, not a sum for each day')
    .addOption(new Option('--json', 'the same as --format json: an object on each line').implies({ format: 'json' }))
    .action(exportAll);
}
