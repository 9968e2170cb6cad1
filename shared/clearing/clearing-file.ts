import { maskPans } from '../cards/card-file/pan.ts';
import { printable } from '../platform/printable.ts';
import { invalid, type Refusal } from '../platform/refusal.ts';
import type { ClearingRecord } from './record.ts';

/** Opens a logical file, of which a physical one may hold several. */
export interface FileHeader {
  /** The network's name for the file. */
  readonly networkFileId: string;
  readonly isTest: boolean;
}

export type FileEntry = { readonly header: FileHeader } | { readonly record: ClearingRecord };

/** A clearing file in any format. */
export interface ClearingFile {
  readonly format: 'ipm' | 'csv';
  readonly warnings: readonly string[];
  /** Reads it from its start, and throws a `badFile` at a fault. Only reaching the end proves that the file is whole. */
  entries(): AsyncIterable<FileEntry>;
}

export const badFile = (cause: string): Refusal =>
  invalid('bad-clearing-file', `${maskPans(printable(cause))}; nothing was posted`);
