import { WireError } from '../../iso8583/codec.ts';
import type { IsoMessage } from '../../iso8583/message.ts';
import { type FileSource, firstBytes } from '../../platform/file-source.ts';
import { badFile, type ClearingFile, type FileEntry, type FileHeader } from '../clearing-file.ts';
import { headerLabel, trailerLabel } from './codes.ts';
import { isBlocked, MessageFault, unframe } from './framing.ts';
import { type PrivateData, readPrivateData, tags } from './private-data.ts';
import { labelOf, readRecord } from './read-record.ts';
import { encodingOf, ipmCodec } from './wire.ts';

/** What has been read of a logical file, to be held against its trailer. */
interface Progress extends FileHeader {
  readonly fileReversal?: string;
  lastNumber: number;
  messages: bigint;
  checksum: bigint;
}

function open(data: PrivateData): Progress {
  const [networkFileId, mode] = [data[tags.fileId]?.trim(), data[tags.mode]];
  if (!networkFileId) throw new MessageFault('the header has no file id in PDS 0105');
  const fileReversal = data[tags.fileReversal];
  return { networkFileId, isTest: (mode ?? 'P') !== 'P', fileReversal, lastNumber: 0, messages: 0n, checksum: 0n };
}

function count(file: Progress, { fields }: IsoMessage): void {
  const number = Number(fields[71] ?? 0);
  if (number <= file.lastNumber) {
    throw new MessageFault(`its message number, ${number}, does not rise from ${file.lastNumber}`);
  }
  file.lastNumber = number;
  file.messages += 1n;
  file.checksum += BigInt(fields[4] ?? 0);
}

function close(file: Progress, data: PrivateData): void {
  if ((data[tags.fileId]?.trim() ?? file.networkFileId) !== file.networkFileId) {
    throw new MessageFault('the trailer has another file id than its header');
  }
  const stated = (tag: string) => {
    if (!/^\d{0,16}$/.test(data[tag] ?? '')) throw new MessageFault(`PDS ${tag} is not a number`);
    return BigInt(data[tag] ?? 0);
  };
  // Zeros say that a figure is not given.
  const messages = stated(tags.messageCount);
  if (messages !== 0n && messages !== file.messages) {
    throw new MessageFault(`the trailer counts ${messages} messages, and the file has ${file.messages}`);
  }
  const [checksum, sum] = [stated(tags.checksum), file.checksum % 10n ** 16n];
  if (checksum !== 0n && checksum !== sum) {
    const [theirs, ours] = [checksum, sum].map((each) => each.toLocaleString('en-US'));
    throw new MessageFault(`the trailer's amount checksum is ${theirs}, and the amounts add up to ${ours}`);
  }
}

function unpack(bytes: Buffer): IsoMessage {
  const encoding = encodingOf(bytes);
  if (!encoding) throw new MessageFault('it does not start with an MTI in ASCII or EBCDIC');
  return ipmCodec(encoding).unpack(bytes);
}

async function* entriesOf(messages: AsyncIterable<Buffer>): AsyncIterable<FileEntry> {
  let position = 1;
  let file: Progress | undefined;
  try {
    for await (const bytes of messages) {
      const message = unpack(bytes);
      const [label, data] = [labelOf(message), readPrivateData(message)];
      if (label === headerLabel && file) throw new MessageFault('a header comes before the last one had its trailer');
      if (label === headerLabel) file = open(data);
      if (!file) throw new MessageFault(`expected a header (${headerLabel}), and found ${label}`);
      count(file, message);
      if (label === headerLabel) yield { header: { networkFileId: file.networkFileId, isTest: file.isTest } };
      else if (label !== trailerLabel) {
        const { fileReversal } = file;
        yield { record: readRecord(message, fileReversal ? { ...data, [tags.fileReversal]: fileReversal } : data) };
      } else {
        close(file, data);
        file = undefined;
      }
      position += 1;
    }
    if (file || position === 1) throw new MessageFault('the file is cut short before it, and has no trailer');
  } catch (error) {
    if (error instanceof MessageFault || error instanceof WireError)
      throw badFile(`record ${position}: ${error.message}`);
    throw error;
  }
}

/** No text starts with two zero bytes and then, two bytes on, four digits. */
export const startsLikeIpm = (start: Buffer): boolean =>
  start[0] === 0 && start[1] === 0 && encodingOf(start.subarray(4)) !== undefined;

/** So many whole blocks hold the longest message twice. */
const probeBytes = 66 * 1_014;

/** Mastercard's Integrated Product Messages, in ASCII or EBCDIC, blocked or not. */
export async function openIpm(source: FileSource): Promise<ClearingFile> {
  const inBlocks = await isBlocked(await firstBytes(source, probeBytes));
  return { format: 'ipm', warnings: [], entries: () => entriesOf(unframe(source.read(), inBlocks)) };
}
