import * as z from 'zod';
import { minorSchema } from '../../model/money.ts';
import { type Step, scanPlaceSchema } from '../jobs/job-kind.ts';

export const auditStateSchema = z.object({
  /** The first three are about balances and totals, and the rest about legs. */
  phase: z.enum(['note', 'sum', 'compare', 'witness', 'legs', 'witness-again', 'judge']),
  pass: z.int(),
  after: scanPlaceSchema,
  entries: z.int(),
  accounts: z.int(),
  sheets: z.int(),
  differences: z.array(z.object({ item: z.string(), figure: z.string(), stored: minorSchema, rebuilt: minorSchema })),
  differenceCount: z.int(),
  busy: z.array(z.string()),
  busyCount: z.int(),
  /** How many items' legs get a further pass. */
  suspects: z.int().optional(),
});
export type Audit = z.infer<typeof auditStateSchema>;
export type Steps = AsyncGenerator<Step<Audit>, Audit>;

const mostListed = 100;
export const notesPerStep = 80;
export const itemsPerStep = 2_000;

export function addDifferences(state: Audit, found: Audit['differences']): void {
  state.differences = [...state.differences, ...found].slice(0, mostListed);
  state.differenceCount += found.length;
}

export function addBusy(state: Audit, item: string): void {
  if (state.busy.includes(item)) return;
  state.busy = [...state.busy, item].slice(0, mostListed);
  state.busyCount += 1;
}
