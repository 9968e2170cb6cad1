import * as z from 'zod';
import { minorSchema } from '../model/money.ts';

/** How much of a velocity rule's limits is used in its window. */
export interface Usage {
  readonly count: number;
  readonly minor: bigint;
}

export const unused: Usage = { count: 0, minor: 0n };

/** One velocity rule's running sum of the logged spends that name its `serial`, from `fromMs` on. */
export const counterSchema = z.object({
  rule: z.string(),
  /** A rule that comes back gets a new one, so that the spends of its earlier life are not taken for its own. */
  serial: z.int(),
  count: z.int(),
  minor: minorSchema,
  fromMs: z.int(),
  /** No spend in the sum lies outside these. They tell when the log need not be read. */
  oldestMs: z.int(),
  newestMs: z.int(),
});
export type Counter = z.infer<typeof counterSchema>;

/** One transaction's use of velocity limits. It stays after a full reversal, which may itself be reversed. */
export const loggedSpendSchema = z.object({
  atMs: z.int(),
  /** Absent while it is fully reversed. */
  minor: minorSchema.optional(),
  counts: z.boolean(),
  serials: z.array(z.int()),
});
export type LoggedSpend = z.infer<typeof loggedSpendSchema>;

/** Adds a spend to a counter that covers it, or with a `sign` of -1 takes it off. */
export function withSpend(counter: Counter, { atMs, minor, counts, serials }: LoggedSpend, sign: 1 | -1): Counter {
  if (minor === undefined || atMs < counter.fromMs || !serials.includes(counter.serial)) return counter;
  return {
    ...counter,
    count: counter.count + (counts ? sign : 0),
    minor: counter.minor + BigInt(sign) * minor,
    oldestMs: Math.min(counter.oldestMs, atMs),
    newestMs: Math.max(counter.newestMs, atMs),
  };
}
