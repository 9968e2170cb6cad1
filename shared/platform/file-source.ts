import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';

/** A file that can be read more than once, wherever it is kept. */
export interface FileSource {
  /** Each call starts at the first byte. */
  read(): AsyncIterable<Buffer>;
  /** Changes whenever the file does. Throws if the file cannot be read. */
  stamp(): Promise<string>;
}

export const fileAt = (path: string, mostBytes = Number.POSITIVE_INFINITY): FileSource => ({
  read: () => createReadStream(path),
  async stamp() {
    const status = await stat(path).catch((error: NodeJS.ErrnoException) => {
      throw new Error(error.code === 'ENOENT' ? 'no such file' : 'cannot be read');
    });
    if (!status.isFile()) throw new Error('not a regular file: it has to be read more than once');
    if (status.size > mostBytes)
      throw new Error(`larger than the limit of ${mostBytes.toLocaleString('en-US')} bytes: split it`);
    return `${status.ino}:${status.size}:${status.mtimeMs}`;
  },
});

const chunkBytes = 65_536;

export const fileInMemory = (bytes: Buffer): FileSource => ({
  async *read() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  },
  stamp: async () => '',
});

const turnBytes = 2_048;

/** A file in memory that gives way to other work as it is read: on a local host, authorizations share its process. */
export const uploadedFile = (bytes: Buffer): FileSource => ({
  ...fileInMemory(bytes),
  async *read() {
    for (let at = 0; at < bytes.length; at += turnBytes) yield await setImmediate(bytes.subarray(at, at + turnBytes));
  },
});

/** Fewer than `count` only if the file is shorter. */
export async function firstBytes(source: FileSource, count: number): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of source.read()) {
    start = Buffer.concat([start, chunk]);
    if (start.length >= count) break;
  }
  return start.subarray(0, count);
}
