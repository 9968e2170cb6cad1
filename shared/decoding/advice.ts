import { isRecord } from '../dialects/engine/patch.ts';
import type { FieldFormat, FieldTable, WireFormat } from '../iso8583/format.ts';
import { type Survey, Surveyor } from '../iso8583/survey.ts';
import { type Attempt, hasLikelyMti, scoreOf } from './attempts.ts';

/** A setting, with the wire format that it makes. */
interface Change {
  readonly setting: Record<string, unknown>;
  readonly wire: WireFormat;
}

const encodingChoices: Partial<WireFormat['encodings']>[] = [
  ...['ebcdic037', 'ascii', 'utf8', 'latin1'].map((text) => ({ text })),
  ...(['ascii', 'bcd', 'ebcdic037'] as const).flatMap((each) => [
    { numeric: each },
    { prefix: each },
    { numeric: each, prefix: each },
  ]),
  { prefix: 'binary' },
  ...(['binary', 'ascii', 'ebcdic037'] as const).map((binary) => ({ binary })),
  ...(['left-0', 'right-0'] as const).flatMap((pad) => [{ fixedBcdPad: pad }, { variableBcdPad: pad }]),
];
const longestHeader = 64;

function linkChanges(wire: WireFormat, survey: Survey, bytes: Buffer): Change[] {
  const set = (setting: Partial<WireFormat>) => ({ setting, wire: { ...wire, ...setting } });
  const headers = Array.from({ length: longestHeader }, (_, at) => set({ header: { kind: 'fixed', bytes: at + 1 } }));
  const [fault] = survey.faults;
  const left = bytes.subarray(fault?.offset);
  // Only control characters are quoted, since anything else could be card data.
  const isTrailer = fault?.field === 0 && left.length <= 2 && left.every((byte) => [0, 3, 10, 13].includes(byte));
  return [
    ...(isTrailer ? [set({ trailer: left.toString('hex').toUpperCase() })] : []),
    ...encodingChoices.map((encodings) => ({
      setting: { encodings },
      wire: { ...wire, encodings: { ...wire.encodings, ...encodings } },
    })),
    ...(['binary', 'ascii', 'ebcdic037'] as const).map((encoding) => ({
      setting: { bitmap: { encoding } },
      wire: { ...wire, bitmap: { ...wire.bitmap, encoding } },
    })),
    ...(['ascii', 'bcd', 'ebcdic037'] as const).map((encoding) => set({ mti: { encoding } })),
    ...(wire.bitmap.maxCount === 1
      ? [{ setting: { bitmap: { maxCount: 2 } }, wire: { ...wire, bitmap: { ...wire.bitmap, maxCount: 2 as const } } }]
      : []),
    ...(wire.header ? [{ setting: { header: null }, wire: { ...wire, header: undefined } }] : []),
    ...(hasLikelyMti(survey) && survey.spans.size > 0
      ? []
      : [...(bytes[0] === 0x60 ? [set({ header: { kind: 'tpdu' } })] : []), ...headers]),
  ];
}

/** Another dialect's field, without the subfields that are that dialect's own. */
function borrowed({ layout, ...format }: FieldFormat): FieldFormat {
  if (!layout) return format;
  return layout.kind === 'ber-tlv' ? { ...format, layout: { kind: 'ber-tlv' } } : { ...format, sensitive: 'secret' };
}

/** A field that has the wrong size shows as a fault further on, so each field up to the fault is tried as others have it. */
function fieldChanges(
  wire: WireFormat,
  { announced, faults: [fault] }: Survey,
  tables: readonly FieldTable[],
): Change[] {
  const suspects = announced.filter((field) => !fault?.field || field <= fault.field).reverse();
  return suspects.flatMap((field) => {
    const [own, others] = [wire.fields[field], tables.flatMap((table) => table[field] ?? [])];
    const change = (patch: object, format: FieldFormat) => ({
      setting: { fields: { [field]: patch } },
      wire: { ...wire, fields: { ...wire.fields, [field]: format } },
    });
    if (!own) return others.map(borrowed).map((format) => change(format, format));
    const sizes = others.filter(
      ({ type, prefix }) =>
        (type === 'b') === (own.type === 'b') && (own.type !== 'x+n' || !prefix) && prefix !== 'none',
    );
    const resized = sizes.map(({ length, prefix }) =>
      change(prefix === own.prefix ? { length } : { length, prefix: prefix ?? null }, { ...own, length, prefix }),
    );
    if (field !== fault?.field) return resized;
    const longest = typeof own.prefix === 'number' ? [{ length: 10 ** own.prefix - 1 }] : [];
    const encodings = own.type === 'b' ? ['binary', 'ascii'] : own.type === 'ans' ? ['latin1'] : ['ascii', 'bcd'];
    const patches = [...longest, ...encodings.map((encoding) => ({ encoding }))];
    const asText: FieldFormat = { name: own.name, type: 'ans', length: own.length, prefix: own.prefix };
    return [
      ...patches.map((patch) => change(patch, { ...own, ...patch })),
      ...resized,
      ...(own.sensitive || own.layout ? [] : [change(asText, asText)]),
    ];
  });
}

/** Latin-1 and EBCDIC read any bytes, so a reading loses by each character that text seldom has. */
function oddity({ message }: Survey): number {
  const text = Object.values(message?.fields ?? {}).join('');
  return text.replace(/[ -~]/g, '').length / (text.length || 1) / 100;
}

/** Later settings laid over earlier ones, as one setting. */
export function joined(first: unknown, second: unknown): unknown {
  if (!isRecord(first) || !isRecord(second) || 'kind' in second || 'type' in second) return second;
  return {
    ...first,
    ...Object.fromEntries(Object.entries(second).map(([key, value]) => [key, joined(first[key], value)])),
  };
}

const mostChanges = 3;

/** The few settings under which the message reads whole, if there are any. `tables` are the fields of other dialects. */
export function adviceFor({ dialect, payload: { bytes }, survey: first }: Attempt, tables: readonly FieldTable[]) {
  let [wire, survey] = [dialect.codec.wire, first];
  let [settings, score]: [unknown, number] = [{}, scoreOf(new Surveyor(wire).walk(bytes), bytes.length)];
  for (let changes = 1; changes <= mostChanges; changes++) {
    const all = [
      ...linkChanges(wire, survey, bytes),
      ...(hasLikelyMti(survey) ? fieldChanges(wire, survey, tables) : []),
    ];
    const distinct = new Map(all.map((change) => [JSON.stringify(change.setting), change]));
    const tried = [...distinct.values()].map((change) => {
      const walked = new Surveyor(change.wire).walk(bytes);
      return { ...change, walked, score: scoreOf(walked, bytes.length) - oddity(walked) };
    });
    const [best] = tried.sort((a, b) => b.score - a.score);
    if (!best || best.score <= score) return undefined;
    [wire, survey, settings, score] = [best.wire, best.walked, joined(settings, best.setting), best.score];
    if (survey.faults.length === 0) return { settings, changes };
  }
  return undefined;
}
