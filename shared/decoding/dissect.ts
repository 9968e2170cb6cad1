import type { WireDialect } from '../dialects/compile-wire.ts';
import type { display } from '../dialects/engine/display.ts';
import type { TagExplanation } from '../emv/explain.ts';
import { compileBitmap, hasBit } from '../iso8583/bitmap.ts';
import type { Subfield } from '../iso8583/codec.ts';
import { Reader, upperHex } from '../iso8583/cursor.ts';
import type { WireFormat } from '../iso8583/format.ts';
import type { IsoMessage } from '../iso8583/message.ts';
import { Packager } from '../iso8583/packager.ts';
import type { Span, Survey } from '../iso8583/survey.ts';
import { unlessMalformed } from '../iso8583/wire-error.ts';

/** A subfield or a tag. Those within it follow it, one deeper. */
interface Part {
  readonly depth: number;
  readonly id: string;
  readonly name?: string;
  readonly value: string;
  readonly meanings: string[];
}

export interface Element {
  /** `header`, `mti`, `bitmap` or a field's number. */
  readonly id: string;
  readonly name: string;
  readonly value: string;
  readonly meaning?: string;
  readonly span?: Span;
  readonly isMasked: boolean;
  readonly parts: Part[];
}

const tagParts = (tags: readonly TagExplanation[], depth = 0): Part[] =>
  tags.flatMap(({ tag, name, value, meanings, children = [] }) => [
    { depth, id: tag, name, value, meanings: [...meanings] },
    ...tagParts(children, depth + 1),
  ]);

/** `display` gives the meanings of chip data within a subfield as parts with the id `-`. */
const subfieldParts = (subfields: readonly Subfield[], depth = 0): Part[] =>
  subfields.flatMap(({ id, name, value, parts = [] }) => {
    const { true: notes = [], false: inner = [] } = Object.groupBy(parts, (part) => `${part.id === '-'}`);
    return [{ depth, id, name, value, meanings: notes.map((note) => note.value) }, ...subfieldParts(inner, depth + 1)];
  });

/** Where the MTI and the bitmaps lie, and the bits that are set. */
function startOf(wire: WireFormat, bytes: Buffer, { message, announced, spans }: Survey) {
  const start = (message?.header?.length ?? 0) / 2;
  const end = start + (new Packager(wire).start(bytes.subarray(0, start + 2)) ? 2 : 4);
  const firstField = spans.get(announced[0] ?? 0)?.start;
  const count = ((firstField ?? end) - end) / (wire.bitmap.encoding === 'binary' ? 1 : 2);
  const bits = unlessMalformed(() => {
    const [map, reader] = [new Uint8Array(count), new Reader(bytes.subarray(end))];
    compileBitmap(wire.bitmap.encoding, { field: 1, path: [] }).read(reader, map, 0, count);
    return map;
  });
  return {
    mti: { start, end },
    bitmap: bits?.length ? { span: { start: end, end: firstField ?? end }, bits } : undefined,
  };
}

interface Read {
  readonly bytes: Buffer;
  /** As the dialect's codec read it. */
  readonly message: IsoMessage;
  /** The standard walk over the bytes, which tells where each field lies. */
  readonly survey: Survey;
  readonly shown: ReturnType<typeof display>;
}

/**
 * A message as its elements, with the bytes of each. A byte is given only if it belongs to an element that is shown
 * whole, so those of a masked field, and those that no field claims, are `**`.
 */
export function dissect({ codec }: WireDialect, { bytes, message, survey, shown }: Read) {
  const fields = Object.entries(shown.fields).map(([id, value]): Element => {
    const field = Number(id);
    const tags = shown.chip[field];
    const parts = tags ? tagParts(tags) : subfieldParts(shown.subfields[field] ?? []);
    // A dialect's own codec may read a field from other bytes than the standard walk does.
    const span = survey.message?.fields[field] === message.fields[field] ? survey.spans.get(field) : undefined;
    // Chip data within a subfield is masked by its tags, and the field's own value would show what they hide.
    const hidesMore = value === message.fields[field] && !value.includes('*') && parts.some(isStarred);
    const isMasked = value !== message.fields[field] || parts.some(isStarred);
    const name = codec.name(field) ?? '';
    return {
      id,
      name,
      value: hidesMore ? '*'.repeat(value.length) : value,
      meaning: shown.meanings[id],
      span,
      isMasked,
      parts,
    };
  });
  const start = survey.message?.mti === message.mti ? startOf(codec.wire, bytes, survey) : undefined;
  const { header, mti, meanings } = shown;
  const { bitmap } = start ?? {};
  const whole = { isMasked: false, parts: [] };
  const headerSpan = start && { start: 0, end: start.mti.start };
  const elements: Element[] = [
    ...(header
      ? [
          {
            ...whole,
            id: 'header',
            name: 'Header',
            value: header,
            span: headerSpan,
            isMasked: header !== message.header,
          },
        ]
      : []),
    { ...whole, id: 'mti', name: 'Message type', value: mti, meaning: meanings.mti, span: start?.mti },
    ...(bitmap
      ? [{ ...whole, id: 'bitmap', name: 'Bitmap', value: upperHex(Buffer.from(bitmap.bits)), span: bitmap.span }]
      : []),
    ...fields,
  ];
  const hex = Array.from(bytes, () => '**');
  for (const { span, isMasked } of elements) {
    for (let at = span?.start ?? 0; span && !isMasked && at < span.end; at++)
      hex[at] = upperHex(bytes.subarray(at, at + 1));
  }
  const bits = Array.from({ length: (bitmap?.bits.length ?? 0) * 8 }, (_, at) => at + 1);
  return {
    hex: hex.join(''),
    bitCount: bits.length,
    bits: bits.filter((bit) => bitmap && hasBit(bitmap.bits, bit)),
    elements,
  };
}

const isStarred = ({ value }: Part) => value.includes('*');
