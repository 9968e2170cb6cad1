/** A line of a dump: its offset, if it has one, and all that follows. */
interface Line {
  readonly number: number;
  readonly offset: string;
  readonly rest: string;
}

const widestLine = 400;
const withOffset = /^[\s|]*(?:0x)?([0-9a-f]{3,16})h?(?::\s*|\s*\|\s*|\s+-\s+|\s+|$)(.*)$/i;
const hexGroup = /[\s-]*((?:[0-9a-f]{2})+)(?=[\s|-]|$)/giy;

/** Whether `text` is the column in which a dump shows these bytes as characters. */
function shows(text: string, hex: string): boolean {
  const bytes = Buffer.from(hex, 'hex').filter((byte) => byte !== 0x20);
  const trimmed = text.trim();
  const unframed = trimmed.replace(/^[|>*[;]\s?|[|<*\]]$/g, '');
  return [trimmed, unframed].some((column) => {
    const characters = [...column.replace(/\s/g, '')];
    const matches = (byte: number, at: number) => byte < 0x30 || byte > 0x7a || characters[at]?.charCodeAt(0) === byte;
    return bytes.length > 0 && characters.length === bytes.length && bytes.every(matches);
  });
}

/** Each place at which the hex of a line could end, with the hex up to there. The shortest comes first. */
function endsOf(rest: string): { hex: string; column: number }[] {
  let hex = '';
  return [...rest.matchAll(hexGroup)].map(({ 0: whole, 1: group, index }) => {
    hex += group;
    return { hex, column: index + whole.length };
  });
}

/** The text column can look like hex, so it is recognised by what it shows, or else by where it stands. */
function hexOf(rest: string, lastColumn = Number.POSITIVE_INFINITY): string {
  const ends = endsOf(rest);
  const beforeText = ends.findLast(({ hex, column }) => shows(rest.slice(column), hex));
  return (beforeText ?? ends.findLast(({ column }) => column <= lastColumn))?.hex ?? '';
}

/** The offsets say how many bytes each line but the last holds. A `*` stands for repeats of the line before it. */
function joined(lines: readonly Line[], repeated: ReadonlySet<number>, radix: number): string | undefined {
  let [all, lastColumn, hasText] = ['', Number.POSITIVE_INFINITY, true];
  for (const [index, { number, offset, rest }] of lines.entries()) {
    const next = lines[index + 1];
    const ends = endsOf(rest);
    if (!next) return all + (hasText ? hexOf(rest, lastColumn) : (ends.at(-1)?.hex ?? ''));
    const digits = 2 * (Number.parseInt(next.offset, radix) - Number.parseInt(offset, radix));
    if (!(digits > 0 && digits < 2 ** 20)) return undefined;
    const hex = repeated.has(number + 1) ? hexOf(rest, lastColumn) : undefined;
    // A dump of 16-bit words fills its last word, and then gives the true length as a last offset.
    const end = ends.find((each) => each.hex.length === digits || (next.rest === '' && each.hex.length === digits + 2));
    if (hex && digits % hex.length === 0) all += hex.repeat(digits / hex.length);
    else if (end) all += end.hex;
    else return undefined;
    if (index === 0 && end) [lastColumn, hasText] = [end.column, /[^\s|]/.test(rest.slice(end.column))];
  }
  return undefined;
}

function withOffsets(texts: readonly string[]): Buffer[] {
  const all = texts.flatMap((text, number) => {
    const [, offset, rest = ''] = withOffset.exec(text) ?? [];
    return offset && (rest === '' || endsOf(rest).length > 0) ? [{ number, offset, rest }] : [];
  });
  // PowerShell heads its dump with the numbers of the columns, and a log may put a line of its own first.
  const first = all.findIndex(({ offset }) => /^0+$/.test(offset));
  const lines = all.slice(Math.max(first, 0));
  if (lines.length < (first < 0 ? 2 : 1)) return [];
  const repeated = new Set(texts.flatMap((text, number) => (text.trim() === '*' ? [number] : [])));
  return [16, 10, 8].flatMap((radix) => {
    const hex = joined(lines, repeated, radix);
    if (!hex) return [];
    const last = lines.at(-1);
    const length = last?.rest === '' && first >= 0 ? Number.parseInt(last.offset, radix) : undefined;
    const bytes = Buffer.from(hex, 'hex');
    // `hexdump` and `od -x` print 16-bit words, with the low byte last.
    const isWords = bytes.length % 2 === 0 && /^[0-9a-f]{4}( [0-9a-f]{4})*\s*$/i.test(lines[0]?.rest ?? '');
    return [bytes, ...(isWords ? [Buffer.from(bytes).swap16()] : [])].map((each) => each.subarray(0, length));
  });
}

function withoutOffsets(texts: readonly string[]): Buffer[] {
  const lines = texts.filter((text) => text.trim() !== '');
  const hexes = lines.map((line) => endsOf(line).findLast(({ hex, column }) => shows(line.slice(column), hex))?.hex);
  return lines.length > 0 && hexes.every(Boolean) ? [Buffer.from(hexes.join(''), 'hex')] : [];
}

/** The bytes that a dump of xxd, hexdump, od, tcpdump, Wireshark, jPOS, Netty or their like could stand for. */
export function readDump(text: string): Buffer[] {
  const lines = text.split(/\r\n|\r|\n/).map((line) => line.slice(0, widestLine));
  const found = withOffsets(lines);
  return found.length > 0 ? found : withoutOffsets(lines);
}
