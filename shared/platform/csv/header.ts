import { parse } from 'csv-parse/sync';
import { distance } from 'fastest-levenshtein';
import { describeFault, quoted } from './fault.ts';
import { cleanCell } from './text.ts';

export interface Columns<Name extends string> {
  readonly required: readonly Name[];
  readonly optional: readonly Name[];
  /** Those added since the first release. A file of that time may have had a like name, so that only gets a warning. */
  readonly added?: readonly Name[];
  /** Those that hold amounts, which an unquoted comma can split in two. */
  readonly amounts: readonly Name[];
}

export interface Header<Name extends string> {
  readonly line: number;
  readonly delimiter: string;
  readonly titles: readonly string[];
  readonly positions: ReadonlyMap<Name, number>;
  /** Titles of the columns that are not read. */
  readonly ignored: readonly string[];
}

export const maxLinesToHeader = 50;
/** As many as a spreadsheet has columns. */
export const maxCells = 16_384;

const delimiters = [',', ';', '\t', '|'];

export const csvOptions = { record_delimiter: '\n', relax_quotes: true, relax_column_count: true, trim: true };

/** `Service Code`, `service-code` and `SERVICE_CODE` are one name. */
export const nameKey = (title: string): string => title.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return (parse(line, { ...csvOptions, delimiter })[0] ?? []).map(cleanCell);
  } catch {
    // A title may hold a lone quotation mark.
    return [];
  }
}

function resembles(title: string, name: string): boolean {
  const [given, known] = [nameKey(title), nameKey(name)];
  const letters = (key: string) => [...key].sort().join('');
  const near = distance(given, known) <= (known.length > 4 ? 2 : 1);
  const shortened = given.length > 3 && (known.startsWith(given) || known.endsWith(given));
  return near || shortened || given.includes(known) || letters(given) === letters(known);
}

function bestCandidate(lines: readonly string[], names: readonly string[]) {
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? '')?.[1];
  const keys = names.map(nameKey);
  const candidates = lines.flatMap((text, index) =>
    [...(declared ?? ''), ...delimiters].map((delimiter) => {
      const titles = cellsOf(text, delimiter);
      const given = titles.map(nameKey);
      return { line: index + 1, delimiter, titles, matches: keys.filter((key) => given.includes(key)).length };
    }),
  );
  return candidates.sort((a, b) => b.matches - a.matches).find(({ matches }) => matches > 0);
}

/** Finds the header among a file's first lines, and the delimiter with it. */
export function findHeader<Name extends string>(lines: readonly string[], columns: Columns<Name>): Header<Name> {
  const { required, optional, added = [] } = columns;
  const names = [...required, ...optional];
  const found = bestCandidate(lines, names);
  if (!found)
    throw new Error(
      `no header: expected a line with the columns ${required.join(', ')} among the first ${maxLinesToHeader}`,
    );
  const { line, delimiter, titles } = found;
  const refusal = (cause: string, at = line) => new Error(describeFault({ line: at, cause }));
  if (titles.length > maxCells) throw refusal(`more than the limit of ${maxCells.toLocaleString('en-US')} columns`);

  const positions = new Map<Name, number>();
  const ignored: string[] = [];
  for (const [position, title] of titles.entries()) {
    const name = names.find((each) => nameKey(each) === nameKey(title));
    if (name && positions.has(name)) throw refusal(`two columns are named ${name}`);
    if (name) positions.set(name, position);
    else if (title) ignored.push(title);
  }

  const missing = required.filter((name) => !positions.has(name));
  if (missing.length > 0) throw refusal(`the header has no column ${missing.join(', ')}`);
  for (const name of optional.filter((each) => !positions.has(each) && !added.includes(each))) {
    const title = ignored.find((each) => resembles(each, name));
    if (title) throw refusal(`unknown column ${quoted(title)}: rename it to ${name} if it is that, or remove it`);
  }
  // Sorting a spreadsheet can move its header down. The data rows above it must not be skipped as a title.
  const stray = lines.slice(0, line - 1).findIndex((text) => {
    const cells = cellsOf(text, delimiter).filter(Boolean);
    return cells.length >= required.length && cells.some((cell) => /^\d{8,}$/.test(cell.replaceAll(' ', '')));
  });
  if (stray >= 0) throw refusal('a row of data above the header: move the header to the top', stray + 1);
  return { line, delimiter, titles, positions, ignored };
}
