import { locate } from '../dialects/engine/access/location.ts';
import { hexOfText } from '../dialects/engine/field-text.ts';
import type { Codec, SubfieldInput } from '../iso8583/codec.ts';
import { bytesOfHex } from '../iso8583/cursor.ts';
import type { FieldFormat } from '../iso8583/format.ts';
import type { IsoMessage } from '../iso8583/message.ts';
import { findCurrency } from '../model/currency.ts';

/** A field as jPOS logged it, or a message with its fields. */
interface Logged {
  readonly id: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly value?: string;
  readonly parts: Logged[];
}

// A log is not well-formed XML: it has other text around it, and control characters in it.
const token =
  /<!--.*?-->|<\/isomsg\s*>|<header>([^<]*)<\/header>|<(isomsg|field)((?:\s+[\w-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(?:(\/)>|>(?:\s*<!\[CDATA\[(.*?)\]\]>\s*<\/field>|([^<]*)<\/field>)?)/gs;
const entities: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

const unescaped = (text: string) =>
  text.replace(
    /&(amp|lt|gt|quot|apos);|&#(x[0-9A-Fa-f]{1,4}|\d{1,4});|\\u(00[01][0-9a-f]|00[89a-f][0-9a-f])/g,
    (_, name?: string, code?: string, unit?: string) =>
      name ? (entities[name] ?? '') : String.fromCharCode(Number(code === undefined ? `0x${unit}` : `0${code}`)),
  );

const maxDepth = 9;

function readLog(text: string): Logged[] {
  const open: Logged[] = [{ id: '', attributes: {}, parts: [] }];
  for (const [whole, header, element, list = '', isEmpty, raw, body] of text.matchAll(token)) {
    const pairs = [...list.matchAll(/([\w-]+)\s*=\s*(["'])(.*?)\2/gs)].map(([, name, , value = '']) => [
      name,
      unescaped(value),
    ]);
    const attributes: Logged['attributes'] = Object.fromEntries(pairs);
    const id = header === undefined ? (attributes.id ?? '') : 'header';
    if (element === 'isomsg') {
      const message: Logged = { id, attributes, parts: [] };
      open.at(-1)?.parts.push(message);
      if (!isEmpty && open.push(message) > maxDepth)
        throw new Error(`the log has <isomsg> nested over ${maxDepth - 1} deep`);
    } else if (open.length > 1 && (element || header !== undefined)) {
      open.at(-1)?.parts.push({
        id,
        attributes,
        value: header?.trim() ?? attributes.value ?? raw ?? unescaped(body ?? ''),
        parts: [],
      });
    } else if (open.length > 1 && whole.startsWith('</')) open.pop();
  }
  if (open.length > 1) throw new Error('the log ends inside an <isomsg>');
  // A field that was passed over would make another message than the one that was logged.
  const count = (parts: readonly Logged[]): number =>
    parts.reduce((sum, part) => sum + count(part.parts) + Number(part.value !== undefined && part.id !== 'header'), 0);
  const written = text.replace(/<!--.*?-->|<!\[CDATA\[.*?\]\]>/gs, '').match(/<field\b/g)?.length ?? 0;
  if (count(open[0]?.parts ?? []) !== written)
    throw new Error('the log has a <field> that is malformed, or outside any <isomsg>');
  return open[0]?.parts ?? [];
}

/** ISO 8583:2003 has the currency and its exponent before the minor units. */
function amountOf(major: string, currency: string, path: string): string {
  const { code, exponent = 0 } = findCurrency(currency) ?? {};
  const [, units, fraction = ''] = /^(\d+)(?:\.(\d*?)0*)?$/.exec(major) ?? [];
  if (!code || !units || fraction.length > exponent)
    throw new Error(`field ${path}: not an amount in a known currency`);
  return `${code}${exponent}${(units + fraction.padEnd(exponent, '0')).padStart(12, '0')}`;
}

function valueIn(
  { value = '', attributes: { type, currency = '' } }: Logged,
  format: FieldFormat | undefined,
  path: string,
): string {
  if (value === '[WIPED]' || (format?.sensitive && /\d_{3,}/.test(value)))
    throw new Error(`field ${path}: the log hides its value, so put one in or leave the field out`);
  if (type === 'amount') return amountOf(value, currency, path);
  const bytes = bytesOfHex(value);
  if (type !== 'binary') return format?.type === 'b' && !bytes ? hexOfText(value) : value;
  if (!bytes) throw new Error(`field ${path}: expected whole bytes of hex`);
  return format?.type === 'ans' ? bytes.toString('latin1') : value.toUpperCase();
}

/** Nests the fields whose ids have dots, and leaves out the bitmaps. */
function nested(parts: readonly Logged[], within: string): Logged[] {
  const fields = parts.filter(({ id, attributes }) => attributes.type !== 'bitmap' && id !== '-1' && id !== 'header');
  if (fields.some(({ id }) => !/^\d{1,4}(\.\d{1,4}){0,8}$/.test(id)))
    throw new Error(`a field${within && ` within ${within}`} has no numeric id`);
  return [...Map.groupBy(fields, ({ id }) => String(Number.parseInt(id, 10)))].map(([id, group]) => {
    const [only] = group;
    if (only && group.length === 1 && !only.id.includes('.')) return { ...only, id };
    if (group.some((each) => !each.id.includes('.')))
      throw new Error(`field ${within && `${within}.`}${id}: given twice`);
    return { id, attributes: {}, parts: group.map((each) => ({ ...each, id: each.id.replace(/^\d+\./, '') })) };
  });
}

/** jPOS numbers its subfields, where a layout may name them or write their tags with leading zeros. */
function idsFor(parts: readonly Logged[], { layout }: FieldFormat, path: string): string[] {
  const ids = parts.map(({ id }) => id);
  if (!layout || layout.kind === 'ber-tlv')
    throw new Error(`field ${path}: the log divides it, and the dialect does not; give its whole value`);
  if (layout.kind === 'tlv')
    return ids.map((id) => (id === layout.lead?.id ? id : id.padStart(layout.tag.length, '0')));
  if (layout.kind !== 'positional' || layout.parts.some(({ id }) => /^\d+$/.test(id))) return ids;
  if (ids.length !== layout.parts.length)
    throw new Error(`field ${path}: the log and the dialect divide it differently; give its whole value`);
  return layout.parts.map(({ id }) => id);
}

function subfieldsOf(logged: Logged, path: string, codec: Codec): SubfieldInput[] {
  const parts = nested(logged.parts, path);
  const ids = idsFor(parts, locate(codec.wire.fields, path).format, path);
  return parts.map((part, index) => {
    const id = ids[index] ?? '';
    const { layout } = locate(codec.wire.fields, path).format;
    const format =
      layout?.kind === 'tlv' && layout.lead?.id === id
        ? layout.lead
        : locate(codec.wire.fields, `${path}.${id}`).format;
    return part.value === undefined
      ? { id, parts: subfieldsOf(part, `${path}.${id}`, codec) }
      : { id, value: valueIn(part, format, `${path}.${id}`) };
  });
}

/** The messages of a jPOS log. No error quotes a value. */
export function messagesFromLog(text: string, codec: Codec): IsoMessage[] {
  return readLog(text).map(({ parts }) => {
    const entries = nested(parts, '')
      .filter(({ id }) => id !== '1')
      .map((field) => {
        const number = Number(field.id);
        const value =
          field.value === undefined
            ? codec.compose(number, subfieldsOf(field, field.id, codec))
            : valueIn(field, codec.wire.fields[number], field.id);
        return [number, value] as const;
      });
    const { 0: mti, ...fields } = Object.fromEntries(entries);
    if (mti === undefined) throw new Error('an <isomsg> has no field 0, the MTI');
    // jPOS logs the header of its channel, which a dialect without one does not want.
    const header = codec.wire.header && parts.find(({ id }) => id === 'header')?.value;
    return { mti, header, fields };
  });
}
