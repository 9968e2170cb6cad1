import * as z from 'zod';
import type { Acceptor } from './acceptor.ts';
import type { traceSchema } from './message.ts';

/** What may be stored of a request's ISO message, so that a person can read it later. */
export const keptMessageSchema = z.object({
  /** In order, but for those that hold only a secret. The value is null where it may hold card data or personal data. */
  fields: z.array(z.tuple([z.int(), z.string().nullable()])),
  /** The public tags of its chip data, as BER-TLV in hex. */
  chip: z.string().optional(),
});
export type KeptMessage = z.infer<typeof keptMessageSchema>;
type KeptFields = KeptMessage['fields'];

/** What the message's journal entry stores anyway. */
interface Stored {
  readonly trace?: z.infer<typeof traceSchema>;
  readonly acceptor?: Acceptor;
}

/** The letters are part of the stored form. */
const storedValues = ({ trace, acceptor }: Stored): Record<string, string | undefined> => ({
  n: acceptor?.name,
  m: acceptor?.merchantId,
  r: trace?.rrn,
  d: trace?.transmittedAt,
  t: acceptor?.terminalId,
  s: trace?.stan,
  a: acceptor?.acquirerId,
});

/** A peer may fill a field with hundreds of characters. */
export const mostPackedBytes = 320;

const escaped = (text: string) => text.replace(/[$|]/g, (sign) => (sign === '$' ? '$$' : '$p'));

function packValue(value: string, stored: Stored): string {
  const [letter, start] = Object.entries(storedValues(stored)).find(([, each]) => each && value.startsWith(each)) ?? [];
  return start ? `$${letter}${escaped(value.slice(start.length))}` : escaped(value);
}

/** Leaves out the longest values, and then the last fields, until packed fields fit. */
export function shortenedFields(packed: string, mostBytes: number): string {
  const parts = packed.split('|');
  const fits = () => Buffer.byteLength(parts.join('|')) <= mostBytes;
  for (const longest of parts.filter((part) => part.includes(':')).sort((a, b) => b.length - a.length)) {
    if (fits()) break;
    parts[parts.indexOf(longest)] = longest.slice(0, longest.indexOf(':'));
  }
  while (!fits()) parts.pop();
  return parts.join('|');
}

/**
 * Fields as `3:000000|11:$s|14`, where `$s` stands for a value that is stored elsewhere and a number alone for a value
 * that is not kept.
 */
export function packFields(fields: KeptFields, stored: Stored): string {
  const parts = fields.map(([number, value]) => (value === null ? number : `${number}:${packValue(value, stored)}`));
  return shortenedFields(parts.join('|'), mostPackedBytes);
}

export function unpackFields(packed: string, stored: Stored): KeptFields {
  const meanings: Record<string, string | undefined> = { ...storedValues(stored), $: '$', p: '|' };
  return [...packed.matchAll(/(\d+)(?::([^|]*))?/g)].map(([, number, value]) => [
    Number(number),
    value?.replace(/\$(.)/g, (_, letter: string) => meanings[letter] ?? '') ?? null,
  ]);
}
