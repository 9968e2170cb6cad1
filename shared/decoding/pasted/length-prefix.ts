import type { Framing } from '../../iso8583/framing.ts';
import { numerals, readNumber } from '../../iso8583/numerals.ts';
import type { Candidate } from './forms.ts';

export interface Payload extends Candidate {
  /** How many bytes of the input stand before the message. */
  readonly skipped: number;
  /** The length prefix disagrees with what follows it. */
  readonly isDoubtful?: boolean;
}

type Prefix = Omit<Framing, 'encoding'> & { encoding: Framing['encoding'] | 'hex' };

const widths = { binary: [2, 4, 3, 1], bcd: [2, 3], ascii: [4, 2, 3, 5, 6, 8], ebcdic: [4, 5, 6], hex: [4] };
const usual: Prefix[] = [
  ...(['binary', 'bcd', 'ascii', 'ebcdic', 'hex'] as const).flatMap((encoding) =>
    widths[encoding].map((lengthBytes) => ({ encoding, lengthBytes })),
  ),
  { encoding: 'binary', lengthBytes: 2, byteOrder: 'little-endian' },
  { encoding: 'binary', lengthBytes: 4, byteOrder: 'little-endian' },
  { encoding: 'binary', lengthBytes: 2, reservedBytes: 2 },
];
const prefixes = [...usual, ...usual.map((prefix) => ({ ...prefix, countsItself: true }))];
const commonest: Prefix[] = [
  { encoding: 'binary', lengthBytes: 2 },
  { encoding: 'ascii', lengthBytes: 4 },
];

const mostMissingBytes = 1024;

const sizeOf = ({ lengthBytes, reservedBytes = 0 }: Prefix) => lengthBytes + reservedBytes;

/** How many bytes the prefix says follow it. NaN if it is no number. */
function statedBy(prefix: Prefix, bytes: Buffer): number {
  const { encoding, lengthBytes, byteOrder, countsItself } = prefix;
  const digits = Buffer.from(bytes.subarray(0, lengthBytes));
  if (byteOrder === 'little-endian') digits.reverse();
  return readNumber(numerals[encoding], digits, 0, lengthBytes) - (countsItself ? sizeOf(prefix) : 0);
}

function described({ encoding, lengthBytes, byteOrder, countsItself, reservedBytes }: Prefix): string {
  const unit = {
    binary: 'binary byte',
    bcd: 'BCD byte',
    ascii: 'ASCII digit',
    ebcdic: 'EBCDIC digit',
    hex: 'hex digit',
  };
  return [
    `a length prefix of ${lengthBytes} ${unit[encoding]}${lengthBytes === 1 ? '' : 's'}`,
    ...(byteOrder === 'little-endian' ? [', low byte first'] : []),
    ...(reservedBytes ? [`, then ${reservedBytes} reserved bytes`] : []),
    ...(countsItself ? [', which counts itself'] : []),
  ].join('');
}

function after(payload: Payload, skipped: number, what: string, length?: number): Payload {
  const bytes = payload.bytes.subarray(skipped).subarray(0, length);
  return { ...payload, bytes, skipped: payload.skipped + skipped, assumed: [...payload.assumed, what] };
}

/** A dump of tcpdump or Wireshark starts with the IPv4 and TCP headers, or with those of Ethernet before them. */
function insidePacket(payload: Payload): Payload[] {
  const { bytes } = payload;
  return [0, 4, 14, 16, 20].flatMap((start) => {
    const packet = bytes.subarray(start);
    if (packet.length < 41 || packet[0] !== 0x45 || packet[9] !== 6 || packet.readUInt16BE(2) !== packet.length)
      return [];
    return [after(payload, start + 20 + (packet.readUInt8(32) >> 4) * 4, 'it starts with the headers of a TCP packet')];
  });
}

function unframed(payload: Payload, own: readonly Prefix[]): Payload[] {
  const follows = (prefix: Prefix) => payload.bytes.length - sizeOf(prefix);
  const exact = [...own, ...prefixes]
    .filter((prefix) => follows(prefix) > 0 && statedBy(prefix, payload.bytes) === follows(prefix))
    .filter((prefix, at, all) => all.findIndex((each) => sizeOf(each) === sizeOf(prefix)) === at)
    .map((prefix) => after(payload, sizeOf(prefix), `it starts with ${described(prefix)}`));
  const doubtful = [...own, ...commonest].flatMap((prefix) => {
    const stated = statedBy(prefix, payload.bytes);
    if (!(stated > 0 && stated < follows(prefix) + mostMissingBytes) || stated === follows(prefix)) return [];
    const what = `it starts with ${described(prefix)}`;
    const wrong = after(payload, sizeOf(prefix), `${what}, though that is not the length of what follows`);
    const first = after(payload, sizeOf(prefix), `${what}, and what follows the first message is left out`, stated);
    return (stated < follows(prefix) ? [wrong, first] : [wrong]).map((each) => ({ ...each, isDoubtful: true }));
  });
  return [payload, ...exact, ...doubtful];
}

/** The candidate as it is, and without each length prefix that it could start with. `skip` says where it starts. */
export function payloadsOf(candidate: Candidate, framing: Framing | undefined, skip?: number): Payload[] {
  if (skip !== undefined) return [{ ...candidate, bytes: candidate.bytes.subarray(skip), skipped: skip }];
  const whole = { ...candidate, skipped: 0 };
  return [whole, ...insidePacket(whole)].flatMap((payload) => unframed(payload, framing ? [framing] : []));
}
