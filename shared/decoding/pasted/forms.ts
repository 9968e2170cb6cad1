import { isUtf8 } from 'node:buffer';
import { bytesOfHex } from '../../iso8583/cursor.ts';
import { readDump } from './dump.ts';
import { readArray, readString, unescaped } from './source-code.ts';

export const formNames = ['hex', 'dump', 'array', 'string', 'text', 'base64', 'binary'] as const;
export type FormName = (typeof formNames)[number];

/** The bytes that an input could stand for. */
export interface Candidate {
  readonly form: FormName;
  readonly bytes: Buffer;
  /** What had to be assumed, in words that quote nothing of the input. Plain hex needs nothing. */
  readonly assumed: readonly string[];
}

type Found = Omit<Candidate, 'form'>;

const taken = (what: string, ...all: (Buffer | undefined)[]): Found[] =>
  all.flatMap((bytes) => (bytes ? [{ bytes, assumed: [`the input is ${what}`] }] : []));

function asHex(text: string): Found[] {
  const digits = text.replace(/^\s*(?:0x|<Buffer)|>\s*$/gi, '').replace(/[\s:-]/g, '');
  const plain = bytesOfHex(digits);
  if (plain) return [{ bytes: plain, assumed: [] }];
  // No digit, BCD or ASCII, is written with an E, so the codec reports the field and reads on.
  const bytes = bytesOfHex(digits.replace(/[*x]/gi, 'E'));
  return taken('hex, with E in place of each digit that is starred out', bytes);
}

function asBase64(text: string): Found[] {
  const joined = text.replace(/\s/g, '');
  const fits = /^[\w+/-]+={0,2}$/.test(joined) && joined.replace(/=/g, '').length % 4 !== 1;
  return fits ? taken('base64', Buffer.from(joined, 'base64')) : [];
}

/** Characters up to U+00FF may each stand for a byte, as they do in a Java string, or be UTF-8. */
function asCharacters(what: string, text: string): Found[] {
  const bytewise = /^[^\u0100-\uffff]*$/.test(text) ? Buffer.from(text, 'latin1') : undefined;
  return [...taken(what, bytewise), ...taken(`${what} in UTF-8`, Buffer.from(text))];
}

function asText(text: string): Found[] {
  const line = text.replace(/^[\r\n]+|[\r\n]+$/g, '');
  return [
    ...asCharacters('raw text', line),
    ...asCharacters('raw text without the space around it', line.trim()),
    ...asCharacters('raw text without its line breaks', line.replace(/[\r\n]/g, '')),
    // Single spaces may have been put between the fields, but a run of them is padding.
    ...(line.includes('  ') ? [] : asCharacters('raw text without its white space', line.replace(/\s/g, ''))),
  ];
}

function asString(text: string): Found[] {
  const string = readString(text);
  const holding = (what: string, found: Found[]) => taken(`a string of ${what}`, ...found.map(({ bytes }) => bytes));
  const unquoted = text.includes('\\') ? asCharacters('text with escapes', unescaped(text.trim())) : [];
  if (string === undefined) return unquoted;
  return [
    ...holding('hex', asHex(string)),
    ...asCharacters('a string from source code', string),
    ...holding('base64', asBase64(string)),
    ...unquoted,
  ];
}

const readers: Record<Exclude<FormName, 'binary'>, (text: string) => Found[]> = {
  hex: asHex,
  dump: (text) => taken('a hex dump', ...readDump(text)),
  array: (text) => taken('an array of bytes', ...readArray(text)),
  string: asString,
  text: asText,
  base64: asBase64,
};

/** Editors on Windows save UTF-16, and put a byte order mark before UTF-8. */
export function textOf(input: Buffer): string {
  if (input[0] === 0xff && input[1] === 0xfe) return input.toString('utf16le', 2);
  return isUtf8(input) ? input.toString().replace(/^\ufeff/, '') : input.toString('latin1');
}

/** A message is far shorter, even as a dump. */
const maxInputBytes = 256 * 1024;

/** Every way to take an input, the likeliest first and none twice. Only a dialect can tell which is right. */
export function candidatesOf(input: Buffer, only?: FormName): Candidate[] {
  if (input.length > maxInputBytes) throw new Error('the input is over 256 KiB, which is too long for one message');
  const text = textOf(input);
  if (text.trim() === '') throw new Error('the message is empty');
  const isBinary = /[^\P{Cc}\t\r\n]/u.test(text);
  const order: readonly FormName[] = isBinary ? ['binary', ...formNames] : formNames;
  const all = (only ? [only] : order).flatMap((form) => {
    const found = form === 'binary' ? taken('raw bytes', input) : readers[form](text);
    return found.map((each) => ({ form, ...each }));
  });
  const distinct = all.filter(
    ({ bytes }, at) => bytes.length > 0 && all.findIndex((each) => each.bytes.equals(bytes)) === at,
  );
  if (distinct.length === 0) throw new Error(`the input cannot be read as ${only}`);
  return distinct;
}
