import * as z from 'zod';
import { clearingOutcomeSchema } from '../model/cleared.ts';
import { talliesSchema } from '../model/tally.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type OutcomeCounts, outcomeCountsSchema, type StoredFile } from './files.ts';
import { allLanes } from './parts.ts';

/** How far one lane of a file has come. It first lists its share of the link's latest sales, and then posts its parts. */
const laneSchema = z.object({
  phase: z.enum(['matching', 'matched', 'done']),
  /** The last journal entry that it has listed. */
  listed: z.object({ day: z.string(), shard: z.int(), sortKey: z.string() }).optional(),
  parts: z.int(),
  outcomes: outcomeCountsSchema,
  /** What those records add to the settlement report. */
  posted: talliesSchema.optional(),
  movedAtMs: z.int(),
});
export type Lane = z.infer<typeof laneSchema>;

const lanes = itemKind('clearing-lane', laneSchema);
export const laneRef = (fileId: string, lane: number) => lanes.at(`clearing-lane#${fileId}#${lane}`);

export const readLane = async (unit: UnitOfWork, fileId: string, lane: number): Promise<Lane> =>
  (await unit.read(laneRef(fileId, lane))) ?? { phase: 'matching', parts: 0, outcomes: {}, movedAtMs: 0 };

export const readLanes = (unit: UnitOfWork, fileId: string): Promise<Lane[]> =>
  Promise.all(allLanes.map((lane) => readLane(unit, fileId, lane)));

export function sumOutcomes(all: readonly OutcomeCounts[]): OutcomeCounts {
  const sums: OutcomeCounts = {};
  for (const outcome of clearingOutcomeSchema.options) {
    const sum = all.reduce((total, counts) => total + (counts[outcome] ?? 0), 0);
    if (sum > 0) sums[outcome] = sum;
  }
  return sums;
}

export const countOf = (outcomes: OutcomeCounts): number => Object.values(outcomes).reduce((a, b) => a + b, 0);

/** How many of a file's records have been dealt with so far, and how. */
export async function progressOf(unit: UnitOfWork, file: StoredFile) {
  const all = file.outcomes ? [] : await readLanes(unit, file.id);
  const outcomes = file.outcomes ?? sumOutcomes(all.map((lane) => lane.outcomes));
  const movedAtMs = Math.max(file.doneAtMs ?? file.receivedAtMs, ...all.map((lane) => lane.movedAtMs));
  return { processed: countOf(outcomes), outcomes, movedAtMs };
}
