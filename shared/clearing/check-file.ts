import { hash } from 'node:crypto';
import type { Money } from '../model/money.ts';
import { badFile, type ClearingFile, type FileHeader } from './clearing-file.ts';
import { addToFileTotals, type FileTotal } from './files.ts';
import type { ClearingRecord } from './record.ts';

/** What reading one logical file to its end shows. */
export interface Summary extends FileHeader {
  records: number;
  readonly totals: FileTotal[];
  /** The sum of its records' hashes, which neither an encoding nor the sorting of a sheet can change. */
  contents: bigint;
}

const maxLogicalFiles = 1_000;

const moneyText = (money: Money | undefined) => money && `${money.minor} ${money.currency}`;

/** Of all that decides where money goes. Names are left out, since code pages disagree on their punctuation. */
function hashOf(record: ClearingRecord): bigint {
  const { kind, type, isReversal, hasMore, pan, reference, networkReferences, approvalCode, date } = record;
  const amounts = [record.amount, record.billing, record.settlement, record.interchange].map(moneyText);
  const parts = [kind, type, isReversal, hasMore, pan, reference, networkReferences, approvalCode, date, amounts];
  return BigInt(`0x${hash('sha256', JSON.stringify(parts))}`);
}

type Visit = (record: ClearingRecord, position: number, summary: Summary) => Promise<void> | undefined;

/** Reads a whole file, and so checks it. A record's position counts from 1 in its logical file. */
export async function summarize(file: ClearingFile, visit?: Visit): Promise<Summary[]> {
  const summaries: Summary[] = [];
  for await (const entry of file.entries()) {
    if (
      'header' in entry &&
      summaries.push({ ...entry.header, records: 0, totals: [], contents: 0n }) > maxLogicalFiles
    ) {
      throw badFile(`it holds more than ${maxLogicalFiles.toLocaleString('en-US')} logical files`);
    }
    const summary = summaries.at(-1);
    if (!summary || !('record' in entry)) continue;
    summary.records += 1;
    summary.contents += hashOf(entry.record);
    addToFileTotals(summary.totals, entry.record);
    await visit?.(entry.record, summary.records, summary);
  }
  return summaries;
}
