import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { writeCsv } from '../../shared/clearing/csv/write-csv.ts';
import { type IpmEncoding, ipmEncodings } from '../../shared/clearing/ipm/wire.ts';
import { writeIpm } from '../../shared/clearing/ipm/write-ipm.ts';
import { decimalMarks } from '../../shared/model/amount-cell.ts';
import { formatMoney } from '../../shared/model/money.ts';
import { listClearingFiles, listClearingRecords, showClearingFile } from '../../shared/operations/clearing/files.ts';
import { sampleClearingFile } from '../../shared/operations/clearing/sample.ts';
import { describeFile } from '../clearing-views.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { importClearing } from '../import-clearing.ts';
import { type PageOptions, reportPage, withPageOptions } from '../page-options.ts';
import { performOn } from '../perform.ts';
import { counted, type ReportOptions, report, warn } from '../report.ts';

async function list(options: PageOptions & { link?: string; day?: string }): Promise<void> {
  const { limit, cursor, link, day } = options;
  await reportPage(
    options,
    await performOn(options)(listClearingFiles, { limit, cursor, link, day }),
    (file) => [file.id, file.day, file.link, file.status, `${file.processed} of ${file.records}`, file.name],
    'No clearing files.',
  );
}

async function show(id: string, options: HostOptions & ReportOptions): Promise<void> {
  const file = await performOn(options)(showClearingFile, { id });
  await report(options, file, describeFile(file));
}

async function records(id: string, options: PageOptions): Promise<void> {
  const { limit, cursor } = options;
  await reportPage(
    options,
    await performOn(options)(listClearingRecords, { id, limit, cursor }),
    ({ number, label, isReversal, lastFour = '', amount, outcome, matchedBy, cause, lifecycleId, suspenseId }) => [
      ...[`${number}`, isReversal ? `${label} reversal` : label, lastFour, amount ? formatMoney(amount) : ''],
      ...[outcome, matchedBy ?? cause ?? '', lifecycleId ?? suspenseId ?? ''],
    ],
    'No records have been posted.',
  );
}

interface SampleOptions extends HostOptions, ReportOptions {
  readonly link?: string;
  readonly format?: 'ipm' | 'csv';
  readonly encoding: IpmEncoding;
  readonly blocked?: boolean;
}

async function sample(path: string | undefined, options: SampleOptions): Promise<void> {
  const { link, encoding, blocked = false, format = /\.csv$/i.test(path ?? '') ? 'csv' : 'ipm' } = options;
  if (!path && options.json) throw new Error('--json needs a file to write');
  if (!path && format === 'ipm' && process.stdout.isTTY) throw new Error('an IPM file is binary: name a file to write');
  const { header, records: all, skipped } = await performOn(options)(sampleClearingFile, { link });
  if (skipped > 0) warn(`left out ${counted(skipped, 'hold')} of cards whose number is not stored: import them again`);
  const contents = format === 'csv' ? [writeCsv(header, all)] : writeIpm(header, all, { encoding, blocked });
  if (!path) return pipeline(contents, process.stdout, { end: false });
  await writeFile(path, contents, { mode: 0o600 });
  const written = { file: path, format, networkFileId: header.networkFileId, records: all.length };
  await report(options, written, `Wrote ${counted(all.length, 'presentment')} to ${path}`);
}

export function register(program: Command): void {
  const clearing = program
    .command('clearing')
    .description("Import a network's clearing files, and see how they posted");
  const linkFlag = ['--link <name>', 'the link that carried the authorizations (default: the only one)'] as const;

  withHostOptions(clearing.command('import'))
    .description('Check a whole file, and post each of its records once')
    .argument('<file>', 'a Mastercard IPM file, or a CSV file')
    .option(...linkFlag)
    .option('--no-wait', 'end once the file is stored, while the host posts it')
    .option('--dry-run', 'check the file alone, without a host')
    .addOption(new Option('--list', 'a dry run that prints each record as JSON, masked').implies({ dryRun: true }))
    .addOption(new Option('--decimal-mark <mark>', 'for a CSV whose amounts leave it open').choices(decimalMarks))
    .option('--json', 'print the result as JSON')
    .action(importClearing);

  withPageOptions(clearing.command('list'))
    .description('List the files, newest first')
    .option('--link <name>', 'only those of this link')
    .option('--day <date>', 'only those of this business day, as YYYY-MM-DD')
    .action(list);

  // An id may start with a hyphen.
  withHostOptions(clearing.command('show'))
    .description("Show a file's progress, outcomes and totals")
    .argument('<id>')
    .allowUnknownOption()
    .option('--json', 'print the result as JSON')
    .action(show);

  withPageOptions(clearing.command('records'))
    .description("List a file's records, with how each was matched")
    .argument('<id>')
    .allowUnknownOption()
    .action(records);

  withHostOptions(clearing.command('sample'))
    .description("Write the file that a network would send for a demo host's open holds")
    .argument('[file]', 'where to write it (default: stdout)')
    .option(...linkFlag)
    .addOption(
      new Option('--format <name>', 'default: csv for a file that ends .csv, else ipm').choices(['ipm', 'csv']),
    )
    .addOption(new Option('--encoding <name>', 'of an IPM file').choices(ipmEncodings).default('ascii'))
    .option('--blocked', 'write an IPM file in blocks of 1,014 bytes')
    .option('--json', 'print the result as JSON')
    .action(sample);
}
