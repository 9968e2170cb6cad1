const controls: Record<string, string> = { a: '\x07', b: '\b', e: '\x1b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const escapeSequence =
  /\\(?:x([0-9A-Fa-f]{2})|u([0-9A-Fa-f]{4})|u\{([0-9A-Fa-f]{1,4})\}|([0-3]?[0-7]{1,2})|\r?\n|(.))/g;

/** Resolves the escapes that C, Go, Java, JavaScript, JSON, PHP, Python and Rust have in common. */
export const unescaped = (text: string): string =>
  text.replace(escapeSequence, (_, byte?: string, unit?: string, point?: string, octal?: string, other = '') => {
    const hex = byte ?? unit ?? point;
    if (hex !== undefined) return String.fromCharCode(Number.parseInt(hex, 16));
    return octal === undefined ? (controls[other] ?? other) : String.fromCharCode(Number.parseInt(octal, 8));
  });

const longest = (texts: readonly string[]) => texts.toSorted((a, b) => b.length - a.length)[0];

const commentOrString = /\/\*.*?\*\/|(?:\/\/|#)[^\n]*|(["'`])((?:\\.|(?!\1)[^\\])*)\1/gs;
const withoutComments = (code: string) =>
  code.replace(commentOrString, (found, quote?: string) => (quote ? found : ''));

/** The longest string in a piece of code. Literals that stand side by side, or are joined by + or a dot, are one. */
export function readString(code: string): string | undefined {
  const bare = withoutComments(code);
  const strings: string[] = [];
  let end: number | undefined;
  for (const { 0: whole, 2: body = '', index } of bare.matchAll(commentOrString)) {
    const continues = end !== undefined && /^[\s+.\\]*[bu]?$/i.test(bare.slice(end, index));
    strings.push((continues ? strings.pop() : '') + unescaped(body));
    end = index + whole.length;
  }
  return longest(strings);
}

function byteOf(item: string, radix: number): number {
  const [, character] = /^b?'(.+)'$/s.exec(item) ?? [];
  if (character !== undefined)
    return unescaped(character).length === 1 ? unescaped(character).charCodeAt(0) : Number.NaN;
  const [, sign, hex] = /^(-?)(?:0x|&h|\$)([0-9a-f]{1,2})(?:_?[ui]8|u)?$/i.exec(item) ?? [];
  if (hex !== undefined) return Number.parseInt(sign + hex, 16);
  const bare = radix === 16 ? /^[0-9a-f]{2}$/i : /^-?\d{1,3}(?:_?[ui]8)?$/;
  return bare.test(item) ? Number.parseInt(item, radix) : Number.NaN;
}

/** The bytes of the longest list in a piece of code. Bare numbers may be decimal or hex, so there can be two. */
export function readArray(code: string): Buffer[] {
  const bare = withoutComments(code).replace(/\(\s*(?:byte|char|unsigned char|uint8_t)\s*\)|\.toByte\(\)/g, '');
  const lists = [...bare.matchAll(/[[{(]((?:'(?:\\.|[^\\'])+'|[^[\]{}()'])*)[\]})]/g)].map(([, list = '']) => list);
  const items = (longest(lists) ?? (/,|0x.*0x/is.test(bare) ? bare : '')).match(/b?'(?:\\.|[^\\'])+'|[^\s,;]+/g) ?? [];
  return [10, 16].flatMap((radix) => {
    const bytes = items.map((item) => byteOf(item, radix));
    // Java's bytes are signed.
    return bytes.length > 1 && bytes.every((byte) => byte >= -128 && byte <= 255) ? [Buffer.from(bytes)] : [];
  });
}
