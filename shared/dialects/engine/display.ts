import { explainChipData, type TagExplanation } from '../../emv/explain.ts';
import { parseBerTlv } from '../../iso8583/ber-tlv.ts';
import type { Subfield } from '../../iso8583/codec.ts';
import { describeMessage } from '../../iso8583/describe.ts';
import type { IsoMessage } from '../../iso8583/message.ts';
import { unlessMalformed } from '../../iso8583/wire-error.ts';
import type { LinkDialect } from './link-dialect.ts';

type Shown = Pick<LinkDialect, 'codec' | 'explain'>;

export interface Display extends IsoMessage {
  meanings: Record<string, string>;
  subfields: Record<number, Subfield[]>;
  chip: Record<number, TagExplanation[]>;
}

/** The codec hides the tags that are known to be secret. The explainer also hides unknown tags. */
function maskLike(tags: readonly TagExplanation[], bytes: Uint8Array, shown: string): string {
  return parseBerTlv(bytes).reduce((hex, { value }, index) => {
    const start = (value.byteOffset - bytes.byteOffset) * 2;
    const end = start + value.length * 2;
    const { children, value: explained = '' } = tags[index] ?? {};
    if (explained.includes('*')) return hex.slice(0, start) + explained + hex.slice(end);
    return children ? hex.slice(0, start) + maskLike(children, value, hex.slice(start, end)) + hex.slice(end) : hex;
  }, shown);
}

const asSubfield = ({ tag, name, value, children }: TagExplanation): Subfield => ({
  id: tag,
  name,
  value,
  ...(children && { parts: children.map(asSubfield) }),
});

/** A template's own value would show what its children hide. */
function withMaskedTemplates(tag: TagExplanation): TagExplanation {
  if (!tag.children) return tag;
  const children = tag.children.map(withMaskedTemplates);
  const hides = children.some(({ value }) => value.includes('*'));
  return { ...tag, children, value: hides ? '*'.repeat(tag.value.length) : tag.value };
}

const tagsOf = (bytes: Uint8Array, unmask: boolean) =>
  unlessMalformed(() => explainChipData(bytes, { unmask }).map(withMaskedTemplates));

const withParts = (subfields: readonly Subfield[], [id, ...deeper]: string[], parts: Subfield[]): Subfield[] =>
  id === undefined
    ? parts
    : subfields.map((each) => (each.id === id ? { ...each, parts: withParts(each.parts ?? [], deeper, parts) } : each));

/** A message with its subfields and meanings. Card data is masked everywhere unless asked for. */
export function display({ codec, explain }: Shown, message: IsoMessage, unmask: boolean): Display {
  const { meanings, chipFields, nestedChip } = explain(message);
  const shown: Display = {
    ...structuredClone(unmask ? message : codec.mask(message)),
    meanings,
    subfields: {},
    chip: {},
  };
  for (const [key, value] of Object.entries(message.fields)) {
    const field = Number(key);
    const bytes = chipFields.includes(field) ? Buffer.from(value, 'hex') : undefined;
    const tags = bytes && tagsOf(bytes, unmask);
    if (bytes && tags) {
      shown.chip[field] = tags;
      shown.fields[field] = maskLike(tags, bytes, shown.fields[field] ?? '');
    }
    const subfields =
      tags?.map(asSubfield) ?? unlessMalformed(() => codec.subfields(field, value, { masked: !unmask }));
    if (!subfields?.length) continue;
    const nested = nestedChip?.field === field && tagsOf(Buffer.from(nestedChip.hex, 'hex'), unmask);
    shown.subfields[field] = nested ? withParts(subfields, nestedChip.path, nested.map(notesOf)) : subfields;
  }
  return shown;
}

const notesOf = ({ tag, name, value, meanings, children = [] }: TagExplanation): Subfield => ({
  id: tag,
  name,
  value,
  parts: [...meanings.map((meaning) => ({ id: '-', value: meaning })), ...children.map(notesOf)],
});

/** Aligned lines, with each meaning after its value or under its tag. */
export function displayLines({ codec }: Shown, { meanings, subfields, chip, ...message }: Display): string[] {
  const divided = (field: number) => chip[field]?.map(notesOf) ?? subfields[field] ?? [];
  // What is shown is masked already, and a masked value cannot be divided again.
  return describeMessage({ ...codec, subfields: divided }, message, { unmask: true }).map((line) => {
    const meaning = meanings[line.slice(0, line.indexOf(' ')).toLowerCase()];
    return meaning ? `${line}  (${meaning})` : line;
  });
}
