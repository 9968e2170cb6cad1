import { type DecimalMark, markShownBy, readAmount } from '../../model/amount-cell.ts';
import { type Currency, findCurrency } from '../../model/currency.ts';
import { formatMajor } from '../../model/money.ts';
import { cellReader } from '../../platform/csv/cells.ts';
import { CellError, describeFault, type Fault, quoted } from '../../platform/csv/fault.ts';
import type { Header } from '../../platform/csv/header.ts';
import { nameKey } from '../../platform/csv/header.ts';
import { guessAt, warningsOf } from '../../platform/csv/read-rows.ts';
import { openSheet, type SheetRow } from '../../platform/csv/sheet.ts';
import type { FileSource } from '../../platform/file-source.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { badFile, type ClearingFile, type FileEntry } from '../clearing-file.ts';
import { type Column, clearingColumns, currencyIn, readCode, readRow, readYesOrNo } from './columns.ts';
import { type DateOrder, orderShownBy } from './date-cell.ts';

// A CSV that is cut at the end of a line looks whole, so it must have a trailer: one row with the file's id, the number
// of the other rows, and the sum of their amounts. A sorted sheet may have it anywhere.

type Row = SheetRow<Column>;

const isTrailer = ({ cell }: Row): boolean => nameKey(cell('type')) === 'trailer';

function inLine<T>({ line }: Row, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof CellError ? badFile(describeFault({ line, cause: error.message })) : error;
  }
}

function readCount(text: string): number {
  if (!/^\d+(?:[.,]0{1,2})?$|^\d{1,3}(?:[,. ']\d{3})+$/.test(text))
    throw new CellError(`${quoted(text)} is not a count`);
  return Number(text.replace(/[.,]0{1,2}$/, '').replace(/\D/g, ''));
}

/** A file that cannot be read is a fault, and one that cannot be understood is refused. */
async function sheetOf(source: FileSource) {
  let isUnreadable = false;
  async function* read(): AsyncIterable<Buffer> {
    try {
      yield* source.read();
    } catch (error) {
      isUnreadable = true;
      throw error;
    }
  }
  return openSheet({ ...source, read }, clearingColumns).catch((error: unknown) => {
    throw isUnreadable ? error : badFile(`neither IPM nor a clearing CSV: ${causeOf(error)}`);
  });
}

/** If a sale's approval code stood in a column that is ignored, the sale would be posted and its hold would stay. */
function expectMatchColumn({ line, positions, ignored: [title] }: Header<Column>): void {
  if (title === undefined || positions.has('approval_code') || positions.has('network_reference')) return;
  const cause = `unknown column ${quoted(title)}, and none to match sales by: name one approval_code, even if it is empty`;
  throw badFile(describeFault({ line, cause }));
}

/** Reads the file once through, to find its trailer and to learn how it writes amounts and dates. */
export async function openCsv(source: FileSource, stated?: DecimalMark): Promise<ClearingFile> {
  const sheet = await sheetOf(source);
  expectMatchColumn(sheet.header);
  async function* rows(): AsyncIterable<Row> {
    for await (const row of sheet.rows()) {
      if ('cause' in row) throw badFile(describeFault(row));
      yield row;
    }
  }

  const [seen, dateOrders] = [new Set<DecimalMark>(), new Set<DateOrder>()];
  let last: Row | undefined;
  let guessed: Fault | undefined;
  // The sum of the whole column can be written in the currency with the most decimals.
  let finest: Currency | undefined;
  let [lastLine, isTest] = [sheet.header.line, false];
  for await (const row of rows()) {
    if (isTrailer(row) && last) throw badFile(`line ${row.line}: a second trailer, after that of line ${last.line}`);
    if (isTrailer(row)) last = row;
    for (const mark of clearingColumns.amounts.map((column) => markShownBy(row.cell(column)))) if (mark) seen.add(mark);
    const [order, currency] = [orderShownBy(row.cell('date')), currencyIn(row.cell('currency'))];
    if (order) dateOrders.add(order);
    if (currency && currency.exponent > (finest?.exponent ?? -1)) finest = currency;
    isTest ||= inLine(row, () => cellReader(row.cell).optional('test', readYesOrNo) ?? false);
    guessed ??= guessAt(sheet, row, ['merchant_name']);
    lastLine = row.line;
  }
  if (!last) throw badFile(`line ${lastLine}: the file ends here with no trailer, so it may be cut short`);

  const [trailerRow, habits] = [last, { notation: { stated, seen, delimiter: sheet.header.delimiter }, dateOrders }];
  const major = (minor: bigint) => formatMajor({ minor, currency: finest?.code ?? '' });

  async function* entries(): AsyncIterable<FileEntry> {
    const { required } = cellReader(trailerRow.cell);
    yield { header: { networkFileId: inLine(trailerRow, () => required('reference', readCode)), isTest } };
    let [count, sum] = [0, 0n];
    for await (const row of rows()) {
      if (isTrailer(row)) continue;
      const record = inLine(row, () => readRow(row, habits));
      const { minor = 0n, currency = '' } = record.amount ?? {};
      count += 1;
      sum += minor * 10n ** BigInt((finest?.exponent ?? 0) - (findCurrency(currency)?.exponent ?? 0));
      yield { record };
    }
    inLine(trailerRow, () => {
      const rowCount = required('count', readCount);
      if (rowCount !== count) throw new CellError(`the trailer counts ${rowCount} rows, and the file has ${count}`);
      const unit = finest;
      const total = unit && required('amount', (text) => readAmount(text, unit, habits.notation));
      if (total !== undefined && total !== sum) {
        throw new CellError(`the trailer's amount is ${major(total)}, and the amounts add up to ${major(sum)}`);
      }
    });
  }
  return { format: 'csv', warnings: warningsOf(sheet, guessed), entries };
}
