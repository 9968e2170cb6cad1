import * as z from 'zod';
import { talliesSchema } from '../../model/tally.ts';

export const dayShardSchema = z.object({ link: z.string(), day: z.string(), shard: z.int() });
export type DayShard = z.infer<typeof dayShardSchema>;

const batchIdSchema = z.object({ link: z.string(), owner: z.string(), batch: z.int() });
export type BatchId = z.infer<typeof batchIdSchema>;

/** One item of totals: a shard of a link's business day, or a terminal's batch. */
const totalsShardSchema = z.union([dayShardSchema, batchIdSchema]);
export type TotalsShard = z.infer<typeof totalsShardSchema>;

/** What one step of a transaction added to the totals, and to which shards. It is stored with `sheets` for `shards`. */
export const totalsEntrySchema = z
  .object({ sheets: z.array(totalsShardSchema), tallies: talliesSchema })
  .transform(({ sheets, tallies }) => ({ shards: sheets, tallies }));
export type TotalsEntry = z.infer<typeof totalsEntrySchema>;

/** Transactions and journal entries store their totals entries as `countings`. */
export const readTotalsEntries = <Stored extends { countings: TotalsEntry[] }>({ countings, ...rest }: Stored) => ({
  ...rest,
  totalsEntries: countings,
});

export const storeTotalsEntries = <Value extends { totalsEntries: TotalsEntry[] }>({
  totalsEntries,
  ...rest
}: Value) => ({
  ...rest,
  countings: totalsEntries.map(({ shards, tallies }) => ({ sheets: shards, tallies })),
});
