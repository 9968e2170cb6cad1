import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { maskPans } from '../shared/cards/card-file/pan.ts';
import type { DecimalMark } from '../shared/model/amount-cell.ts';
import { toJson } from '../shared/model/money.ts';
import { dryRunClearingFile } from '../shared/operations/clearing/dry-run.ts';
import { type ShownFile, showClearingFile } from '../shared/operations/clearing/files.ts';
import { importClearingFile } from '../shared/operations/clearing/import-file.ts';
import { type FileSource, fileAt } from '../shared/platform/file-source.ts';
import { causeOf } from '../shared/platform/log/cause.ts';
import { describeFile, totalsText } from './clearing-views.ts';
import type { HostOptions } from './host.ts';
import { type Perform, performOn, performWith } from './perform.ts';
import { withProgress } from './progress.ts';
import { counted, print, type ReportOptions, report, warn } from './report.ts';

interface ImportOptions extends HostOptions, ReportOptions {
  readonly link?: string;
  readonly wait: boolean;
  readonly dryRun?: boolean;
  readonly list?: boolean;
  readonly decimalMark?: DecimalMark;
}

async function dryRun(source: FileSource, options: ImportOptions): Promise<void> {
  const onRecord = options.list ? (record: object) => print(`${toJson(record)}\n`) : undefined;
  const { decimalMark } = options;
  const { files, warnings } = await performWith({ now: Date.now, onRecord })(dryRunClearingFile, {
    source,
    decimalMark,
  });
  for (const warning of warnings) warn(warning);
  if (options.list) return;
  const lines = files.map(
    ({ networkFileId, records, totals }) =>
      `${networkFileId}: ${counted(records, 'record')} checked; nothing was posted\n${totalsText(totals)}`,
  );
  await report(options, { files }, lines.join('\n').trimEnd());
}

const [firstPollMs, longestPollMs] = [50, 1_000];

/** Longer than a tick takes to start a file again. */
const patienceMs = 180_000;

async function untilDone(perform: Perform, accepted: ShownFile): Promise<ShownFile> {
  return withProgress({ label: 'Posting', total: accepted.records || 1 }, async (onProgress) => {
    let [file, delayMs, movedAtMs] = [accepted, firstPollMs, Date.now()];
    while (file.status !== 'done') {
      await setTimeout(delayMs);
      delayMs = Math.min(delayMs * 1.5, longestPollMs);
      const next = await perform(showClearingFile, { id: file.id });
      if (next.movedAtMs !== file.movedAtMs) movedAtMs = Date.now();
      file = next;
      onProgress(file.processed);
      if (Date.now() - movedAtMs > patienceMs) {
        const stopped = `posting has stopped at ${file.processed} of ${counted(file.records, 'record')}`;
        throw new Error(`${stopped}. The file is stored, and goes on when the host's clearing function works again`);
      }
    }
    return file;
  });
}

async function importFile(path: string, source: FileSource, options: ImportOptions): Promise<void> {
  const { link, decimalMark } = options;
  const perform = performOn(options);
  const accepted = await perform(importClearingFile, { link, name: basename(path), source, decimalMark });
  for (const warning of accepted.warnings) warn(warning);
  const files: typeof accepted.files = [];
  for (const file of accepted.files) files.push(options.wait ? { ...file, ...(await untilDone(perform, file)) } : file);
  const lines = files.map(
    (file) => (file.isNew ? '' : 'This file has come before, and is posted once.\n') + describeFile(file),
  );
  await report(options, { files }, lines.join('\n\n'));
}

export async function importClearing(path: string, options: ImportOptions): Promise<void> {
  const source = fileAt(path);
  try {
    await source.stamp();
    await (options.dryRun ? dryRun(source, options) : importFile(path, source, options));
  } catch (error) {
    throw new Error(`${maskPans(path)}: ${causeOf(error)}`);
  }
}
