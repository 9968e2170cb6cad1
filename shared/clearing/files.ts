import * as z from 'zod';
import { clearingOutcomeSchema, recordKindSchema } from '../model/cleared.ts';
import { currencyCodeSchema } from '../model/currency.ts';
import { minorSchema } from '../model/money.ts';
import { itemKind, readItems } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';
import { type ClearingRecord, settlementOf } from './record.ts';

/** The file's own figures for one kind of record in one currency of settlement, signed as in the journal. */
const fileTotalSchema = z.object({
  currency: currencyCodeSchema,
  kind: recordKindSchema,
  records: z.int(),
  settlementMinor: minorSchema,
  interchangeMinor: minorSchema,
});
export type FileTotal = z.infer<typeof fileTotalSchema>;

export const outcomeCountsSchema = z.partialRecord(clearingOutcomeSchema, z.int());
export type OutcomeCounts = z.infer<typeof outcomeCountsSchema>;

/** One logical file that has passed its check. */
const storedFileSchema = z.object({
  /** Follows from the link and the network's file id. */
  id: z.string(),
  link: z.string(),
  /** The link's business day when the file came. All of the file's journal entries are filed under it. */
  day: z.string(),
  /** How many partitions that day's journal has. */
  shards: z.int(),
  networkFileId: z.string(),
  /** The name that it came under. */
  name: z.string(),
  fileFormat: z.enum(['ipm', 'csv']),
  isTest: z.boolean(),
  /** A keyed hash of its records, which is the same in any encoding. */
  digest: z.string(),
  /** Names the copy whose records are being posted. */
  uploadId: z.string(),
  records: z.int(),
  totals: z.array(fileTotalSchema),
  /** While it is `matching`, the link's latest sales are being listed for its records to find. */
  status: z.enum(['matching', 'posting', 'done']),
  receivedAtMs: z.int(),
  /** These two are there once it is done. */
  doneAtMs: z.int().optional(),
  outcomes: outcomeCountsSchema.optional(),
});
export type StoredFile = z.infer<typeof storedFileSchema>;

export const storedFiles = itemKind('clearing-file', storedFileSchema);
export const fileRef = (id: string) => storedFiles.at(`clearing-file#${id}`);

/** Stands for a file until it is done. `startedAtMs` is when its lanes were last set going. */
export const unfinishedFiles = itemKind(
  'clearing-job',
  z.object({ fileId: z.string(), startedAtMs: z.int().optional() }),
);
export const unfinishedPartition = 'clearing-jobs';
export const unfinishedRef = (fileId: string) => unfinishedFiles.at(unfinishedPartition, fileId);

/** Lists a file by day and time, without the lag of an index. Files come a few a day, so one partition takes them all. */
export const fileListings = itemKind('clearing-listing', z.object({ fileId: z.string(), link: z.string() }));
export const fileListPartition = 'clearing-files';
export const fileListingRef = ({ id, day, receivedAtMs }: StoredFile) =>
  fileListings.at(fileListPartition, `${day}#${new Date(receivedAtMs).toISOString()}#${id}`);

/** The files of a link's business day, oldest first. */
export function filesOfDay(table: Table, link: string, day: string): AsyncIterable<StoredFile> {
  async function* keys() {
    for await (const item of table.query(fileListPartition, { prefix: `${day}#` })) {
      const listing = fileListings.parse(item);
      if (listing.link === link) yield fileRef(listing.fileId).key;
    }
  }
  return readItems(table, storedFiles, keys());
}

export function addToFileTotals(totals: FileTotal[], record: ClearingRecord): void {
  const { kind } = record;
  const { settlement, interchange } = settlementOf(record);
  function totalIn(currency: string): FileTotal {
    const found = totals.find((each) => each.currency === currency && each.kind === kind);
    const total = { currency, kind, records: 0, settlementMinor: 0n, interchangeMinor: 0n };
    if (found) return found;
    totals.push(total);
    totals.sort((a, b) => (a.currency + a.kind < b.currency + b.kind ? -1 : 1));
    return total;
  }
  if (settlement) {
    const total = totalIn(settlement.currency);
    total.records += 1;
    total.settlementMinor += settlement.minor;
  }
  if (interchange) totalIn(interchange.currency).interchangeMinor += interchange.minor;
}
