import { stripVTControlCharacters } from 'node:util';
import iconv from 'iconv-lite';
import { type FileSource, firstBytes } from '../file-source.ts';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252';

const workbookSignatures = ['504b0304', 'd0cf11e0'];
const byteOrderMarks: readonly (readonly [string, Encoding])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

async function isUtf8(source: FileSource): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of source.read()) decoder.decode(chunk, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** Code pages cannot be told apart, but they agree on ASCII: any of them is read as Windows-1252. */
export async function detectEncoding(source: FileSource): Promise<Encoding> {
  const bytes = await firstBytes(source, 1_024);
  const start = bytes.toString('hex', 0, 4);
  if (workbookSignatures.includes(start)) throw new Error('a workbook or an archive, not text: save the sheet as CSV');
  const marked = byteOrderMarks.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const zerosAt = (parity: number) => bytes.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > bytes.length / 4) return 'utf-16le';
  if (zerosAt(0) > bytes.length / 4) return 'utf-16be';
  return (await isUtf8(source)) ? 'utf-8' : 'windows-1252';
}

/** The text in pieces, with every line ending as LF. */
export async function* readText(source: FileSource, encoding: Encoding): AsyncIterable<string> {
  const decoder = iconv.getDecoder(encoding);
  const withLineFeeds = (text: string) => text.replace(/\r\n?/g, '\n');
  let held = '';
  for await (const chunk of source.read()) {
    const text = held + decoder.write(chunk);
    // The LF of a CR LF may be in the next piece.
    held = text.endsWith('\r') ? '\r' : '';
    yield withLineFeeds(held ? text.slice(0, -1) : text);
  }
  yield withLineFeeds(held + (decoder.end() ?? ''));
}

/** A cell without invisible characters, outer spaces, and the ' or ="…" that keeps a spreadsheet from making it a number. */
export function cleanCell(cell: string): string {
  const text = /^[ -~]*$/.test(cell)
    ? cell
    : stripVTControlCharacters(cell)
        .normalize('NFKC')
        .replace(/\p{Cf}|[^\P{Cc}\s]/gu, '');
  return text
    .trim()
    .replace(/^="(.*)"$|^['’](.*?)['’]?$/, '$1$2')
    .trim();
}
