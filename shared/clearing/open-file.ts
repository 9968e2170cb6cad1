import type { DecimalMark } from '../model/amount-cell.ts';
import { type FileSource, firstBytes } from '../platform/file-source.ts';
import { badFile, type ClearingFile } from './clearing-file.ts';
import { openCsv } from './csv/read-csv.ts';
import { openIpm, startsLikeIpm } from './ipm/read-ipm.ts';

/** Tells the format by the file's first bytes, never by its name. */
export async function openClearingFile(source: FileSource, decimalMark?: DecimalMark): Promise<ClearingFile> {
  const start = await firstBytes(source, 8);
  if (start.length === 0) throw badFile('the file is empty');
  return startsLikeIpm(start) ? openIpm(source) : openCsv(source, decimalMark);
}
