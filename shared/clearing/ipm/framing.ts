import { unlessMalformed } from '../../iso8583/wire-error.ts';
import { encodingOf, ipmCodec } from './wire.ts';

// Each message follows its length in four bytes, and a length of zero ends the file. A blocked file has that stream cut
// into pieces of 1,012 bytes, with two bytes of filler after each.

const [pieceBytes, blockBytes] = [1_012, 1_014];
const filler = 0x40;
const maxMessageBytes = 32_756;

/** A fault of one message, whose number the reader adds. */
export class MessageFault extends Error {}

const isFiller = (byte: number) => byte === filler || byte === 0;

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

async function* unblocked(chunks: Chunks): AsyncIterable<Buffer> {
  let offset = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      const isData = offset < pieceBytes;
      const part = chunk.subarray(at, at + (isData ? pieceBytes : blockBytes) - offset);
      if (isData) yield part;
      else if (!part.every(isFiller)) throw new MessageFault('a block of 1,014 bytes does not end with filler');
      at += part.length;
      offset = (offset + part.length) % blockBytes;
    }
  }
}

/** The closing zero may be missing, since the trailer is what shows that a file is whole. */
export async function* unframe(chunks: Chunks, isBlocked: boolean): AsyncIterable<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  let hasEnded = false;
  for await (const chunk of isBlocked ? unblocked(chunks) : chunks) {
    held = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
    while (!hasEnded && held.length >= 4) {
      const length = held.readUInt32BE();
      hasEnded = length === 0 || held.subarray(0, 4).every((byte) => byte === filler);
      if (hasEnded) break;
      if (length > maxMessageBytes) throw new MessageFault('its length is not that of a message');
      if (held.length < 4 + length) break;
      yield held.subarray(4, 4 + length);
      held = held.subarray(4 + length);
    }
    if (hasEnded && !held.every(isFiller)) throw new MessageFault('there is data after the end of the file');
    if (hasEnded) held = Buffer.alloc(0);
  }
  if (!held.every(isFiller)) throw new MessageFault('the file is cut short inside it');
}

async function messagesIn(start: Buffer, isBlocked: boolean): Promise<number> {
  let count = 0;
  try {
    for await (const message of unframe([start], isBlocked)) {
      const encoding = encodingOf(message);
      if (!encoding || !unlessMalformed(() => ipmCodec(encoding).unpack(message))) return count;
      count += 1;
    }
    return count + 1;
  } catch (error) {
    if (error instanceof MessageFault) return count;
    throw error;
  }
}

/** An EBCDIC space is the filler too, so the start of the file is read both ways, to see which gets further. */
export async function isBlocked(start: Buffer): Promise<boolean> {
  if (start.length < blockBytes) return false;
  const lead = (await messagesIn(start, true)) - (await messagesIn(start, false));
  return lead === 0 ? start.subarray(pieceBytes, blockBytes).every(isFiller) : lead > 0;
}

async function* withLengths(messages: Chunks): AsyncIterable<Buffer> {
  for await (const message of messages) {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(message.length);
    yield Buffer.concat([length, message]);
  }
  yield Buffer.alloc(4);
}

export async function* frame(messages: Chunks, inBlocks: boolean): AsyncIterable<Buffer> {
  if (!inBlocks) return yield* withLengths(messages);
  const block = (piece: Buffer) => Buffer.concat([piece, Buffer.alloc(blockBytes - piece.length, filler)]);
  let held = Buffer.alloc(0);
  for await (const chunk of withLengths(messages)) {
    for (held = Buffer.concat([held, chunk]); held.length >= pieceBytes; held = held.subarray(pieceBytes)) {
      yield block(held.subarray(0, pieceBytes));
    }
  }
  if (held.length > 0) yield block(held);
}
