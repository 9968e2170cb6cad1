import { type CardFile, openCardFile } from '../../cards/card-file/card-file.ts';
import type { Products } from '../../cards/card-file/columns.ts';
import { maskPans } from '../../cards/card-file/pan.ts';
import type { DecimalMark } from '../../model/amount-cell.ts';
import { fileInMemory } from '../../platform/file-source.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { invalid } from '../../platform/refusal.ts';

/** A card file is not kept anywhere to be worked off later, so an upload must be done within its request. */
const mostRows = 2_000;

/** Opens a card file that is in memory, where any failure is the file's own. */
export async function openUploadedCards(bytes: Buffer, products: Products, mark?: DecimalMark): Promise<CardFile> {
  const file = await openCardFile(fileInMemory(bytes), products, mark).catch((error: unknown) => {
    throw invalid('invalid-file', `${maskPans(causeOf(error))}; nothing was imported`);
  });
  if (file.rowCount <= mostRows) return file;
  throw invalid('too-many-rows', `an upload may have ${mostRows.toLocaleString('en-US')} rows: split the file`);
}
