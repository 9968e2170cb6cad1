import { type DecimalMark, markShownBy } from '../../model/amount-cell.ts';
import { CellError, describeFault, type Fault } from '../../platform/csv/fault.ts';
import { guessAt, warningsOf } from '../../platform/csv/read-rows.ts';
import { openSheet } from '../../platform/csv/sheet.ts';
import type { FileSource } from '../../platform/file-source.ts';
import type { CardRow } from './card-row.ts';
import { cardColumns, type Products, readCard } from './columns.ts';

export interface CardLine {
  readonly line: number;
  readonly row: CardRow;
}

export interface CardFile {
  readonly rowCount: number;
  /** Rows with neither a balance nor an account, which only a known card may have. */
  readonly rowsOfKnownCards: number;
  readonly warnings: readonly string[];
  /** Each call reads the file again. */
  lines(): AsyncIterable<CardLine | Fault>;
}

/** Reads the file once through, to count its rows and to learn how it writes amounts. */
export async function openCardFile(
  file: string | FileSource,
  products: Products,
  stated?: DecimalMark,
): Promise<CardFile> {
  // Its rows are never all in memory, so it may be of any size.
  const sheet = await openSheet(file, cardColumns, Number.POSITIVE_INFINITY);
  const seen = new Set<DecimalMark>();
  let [rowCount, rowsOfKnownCards] = [0, 0];
  let guessed: Fault | undefined;
  for await (const row of sheet.rows()) {
    rowCount += 1;
    if ('cause' in row) continue;
    if (!row.cell('balance') && !row.cell('account')) rowsOfKnownCards += 1;
    for (const mark of cardColumns.amounts.map((column) => markShownBy(row.cell(column)))) if (mark) seen.add(mark);
    guessed ??= guessAt(sheet, row, ['account', 'savings_account']);
  }
  if (rowCount === 0) throw new Error('no cards below the header');

  const notation = { stated, seen, delimiter: sheet.header.delimiter };

  async function* lines(): AsyncIterable<CardLine | Fault> {
    for await (const saved of sheet.rows()) {
      try {
        yield 'cause' in saved ? saved : { line: saved.line, row: readCard(saved, products, notation) };
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        yield { line: saved.line, cause: error.message };
      }
    }
  }
  return { rowCount, rowsOfKnownCards, warnings: warningsOf(sheet, guessed), lines };
}

/** The rows of a file that has passed its check. */
export async function* cardRows(file: CardFile): AsyncIterable<CardRow> {
  for await (const each of file.lines()) {
    if ('cause' in each) throw new Error(describeFault(each));
    yield each.row;
  }
}
