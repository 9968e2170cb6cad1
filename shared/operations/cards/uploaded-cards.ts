import { type CardFile, openCardFile } from '../../cards/card-file/card-file.ts';
import type { Products } from '../../cards/card-file/columns.ts';
import { maskPans } from '../../cards/card-file/pan.ts';
import type { DecimalMark } from '../../model/amount-cell.ts';
import { uploadedFile } from '../../platform/file-source.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { invalid } from '../../platform/refusal.ts';

/** A card file is not kept anywhere to be worked off later, so an upload must be done within its request. */
const mostRows = 2_000;
/** With the blank ones, which take time too. */
const mostLines = 20_000;

const occurrences = (bytes: Buffer, wanted: number) => bytes.reduce((sum, byte) => sum + Number(byte === wanted), 0);
const lineCount = (bytes: Buffer) => Math.max(occurrences(bytes, 0x0a), occurrences(bytes, 0x0d));

/** Opens a card file that is in memory, where any failure is the file's own. */
export async function openUploadedCards(bytes: Buffer, products: Products, mark?: DecimalMark): Promise<CardFile> {
  if (lineCount(bytes) > mostLines) {
    const most = mostLines.toLocaleString('en-US');
    throw invalid('too-many-rows', `an upload may have ${most} lines, blank ones included: split the file`);
  }
  const file = await openCardFile(uploadedFile(bytes), products, mark).catch((error: unknown) => {
    throw invalid('invalid-file', `${maskPans(causeOf(error))}; nothing was imported`);
  });
  if (file.rowCount <= mostRows) return file;
  throw invalid('too-many-rows', `an upload may have ${mostRows.toLocaleString('en-US')} rows: split the file`);
}
