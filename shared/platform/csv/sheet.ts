import { pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { type FileSource, fileAt } from '../file-source.ts';
import { CellError, type Fault } from './fault.ts';
import { type Columns, csvOptions, findHeader, type Header, maxCells, maxLinesToHeader, nameKey } from './header.ts';
import { cleanCell, detectEncoding, type Encoding, readText } from './text.ts';

export interface SheetRow<Name extends string> {
  readonly line: number;
  /** Empty where the file has no such column. */
  cell(name: Name): string;
}

/** A CSV file as people save it. */
export interface Sheet<Name extends string> {
  readonly encoding: Encoding;
  readonly header: Header<Name>;
  /** Reads the file from its start, and throws if it has changed since it was opened. */
  rows(): AsyncIterable<SheetRow<Name> | Fault>;
}

const maxRowLength = 65_536;
/** Far more than a row within the limits takes, with its delimiters and quotation marks and the text that is read ahead. */
const maxUnparsedLength = 1_000_000;

const tooLong = `the row is over the limit of ${maxRowLength.toLocaleString('en-US')} characters`;
const tooWide = `the row is over the limit of ${maxCells.toLocaleString('en-US')} cells`;

async function firstLines(text: AsyncIterable<string>): Promise<string[]> {
  let start = '';
  for await (const piece of text) {
    start += piece;
    if (start.length >= maxRowLength) break;
  }
  return start.split('\n', maxLinesToHeader);
}

async function* afterLines(count: number, text: AsyncIterable<string>): AsyncIterable<string> {
  let left = count;
  for await (let piece of text) {
    for (; left > 0 && piece.includes('\n'); left -= 1) piece = piece.slice(piece.indexOf('\n') + 1);
    if (left === 0) yield piece;
  }
}

/** The parser's own message quotes the row. */
function unreadable(error: unknown): string {
  if (error instanceof CellError) return error.message;
  if (!(error instanceof CsvError)) throw error;
  const unclosed = 'a quotation mark is misplaced or not closed';
  return error.code === 'CSV_MAX_RECORD_SIZE' ? `${unclosed}, or ${tooLong}` : unclosed;
}

async function* records(text: AsyncIterable<string>, { line: headerLine, delimiter }: Header<string>) {
  let linesOfRows = 0;
  const nextLine = (): number => headerLine + 1 + linesOfRows + parser.info.empty_lines;
  const lines: number[] = [];
  // The parser counts no delimiters, and would gather any number of empty cells before it gave up a row.
  let [unparsed, sinceLine] = [0, 0];
  async function* withinRow(pieces: AsyncIterable<string>): AsyncIterable<string> {
    for await (const piece of pieces) {
      unparsed = (nextLine() === sinceLine ? unparsed : 0) + piece.length;
      sinceLine = nextLine();
      if (unparsed > maxUnparsedLength)
        throw new CellError(`${tooWide} or ${maxRowLength.toLocaleString('en-US')} characters`);
      yield piece;
    }
  }
  const parser = parse({
    ...csvOptions,
    delimiter,
    // The parser makes an Error, with its stack, of each row that is not as wide as the first.
    skip_empty_lines: true,
    // The parser measures a row before it adds each character.
    max_record_size: maxRowLength - 1,
    on_record(cells: string[]) {
      lines.push(nextLine());
      linesOfRows += cells.join('').split('\n').length;
      return cells;
    },
  });
  try {
    const parsed: AsyncIterable<string[]> = pipeline(withinRow(afterLines(headerLine, text)), parser, () => {});
    for await (const cells of parsed) yield { line: lines.shift() ?? nextLine(), cells };
  } catch (error) {
    yield { line: nextLine(), cause: unreadable(error) };
  }
}

function shapeFault<Name extends string>(cells: readonly string[], header: Header<Name>, amounts: readonly Name[]) {
  const { titles, delimiter, positions } = header;
  if (cells.length > maxCells) return tooWide;
  const swallowsRow = (cell: string) => cell.includes('\n') && cell.split(delimiter).length >= titles.length;
  if (cells.some(swallowsRow)) return 'a quotation mark is not closed before the next row';
  const isSplit = (name: Name) => {
    const at = positions.get(name);
    return at !== undefined && /^[\d.]+,\d{1,3}(\.\d+)?$/.test(cells.slice(at, at + 2).join(','));
  };
  const unnamed = cells.slice(titles.findLastIndex(Boolean) + 1).some(Boolean);
  if (unnamed || (delimiter === ',' && cells.length > titles.length && amounts.some(isSplit))) {
    return `more values than the header has columns: put quotation marks around a value that holds ${JSON.stringify(delimiter)}`;
  }
  return undefined;
}

/** The limit of a file whose rows are all kept in memory. */
const mostHeldBytes = 50_000_000;

/** Errors do not name the file: the caller does. */
export async function openSheet<Name extends string>(
  file: string | FileSource,
  columns: Columns<Name>,
  mostBytes = mostHeldBytes,
): Promise<Sheet<Name>> {
  const source = typeof file === 'string' ? fileAt(file, mostBytes) : file;
  const stamp = await source.stamp();
  const encoding = await detectEncoding(source);
  const header = findHeader(await firstLines(readText(source, encoding)), columns);
  const repeatsHeader = (cells: readonly string[]) =>
    [...header.positions].every(([name, at]) => nameKey(cells[at] ?? '') === nameKey(name));

  async function assertUnchanged(): Promise<void> {
    if ((await source.stamp()) !== stamp) throw new Error('the file changed while it was being read');
  }

  async function* rows(): AsyncIterable<SheetRow<Name> | Fault> {
    await assertUnchanged();
    for await (const { line, cells: saved = [], cause: fault } of records(readText(source, encoding), header)) {
      const cells = saved.map(cleanCell);
      const cause = fault ?? shapeFault(cells, header, columns.amounts);
      if (cause) yield { line, cause };
      else if (cells.some(Boolean) && !repeatsHeader(cells)) {
        yield { line, cell: (name) => cells[header.positions.get(name) ?? -1] ?? '' };
      }
    }
    await assertUnchanged();
  }

  return { encoding, header, rows };
}
