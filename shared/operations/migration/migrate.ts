import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { itemKind, readItem } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { recordStart } from '../audit-records/record-start.ts';
import { operation } from '../operation.ts';
import type { MigrationStep } from './step.ts';
import { migrationSteps } from './steps.ts';
import { hasUnlistedTransactions } from './transaction-steps.ts';

const progressSchema = z.object({
  done: z.boolean(),
  /** The step has dealt with every item that the scan gives up to this one. */
  after: z.object({ pk: z.string(), sk: z.string() }).optional(),
  seen: z.int(),
  changed: z.int(),
});
type Progress = z.infer<typeof progressSchema>;

const progressItems = itemKind('migration', progressSchema);
const progressRef = ({ name }: MigrationStep) => progressItems.at('migration', name);
const notBegun: Progress = { done: false, seen: 0, changed: 0 };

export const isMigrated = async (table: Table, step: MigrationStep): Promise<boolean> =>
  (await readItem(table, progressRef(step)))?.done ?? false;

const itemsAtOnce = 25;

const describe = ({ name, purpose }: MigrationStep, { done, seen, changed }: Progress) => ({
  name,
  purpose,
  done,
  seen,
  changed,
});
export type StepReport = ReturnType<typeof describe>;

export interface MigrationPorts extends HostPorts {
  /** Is told how far a step is, each time that is stored. */
  readonly onMigrated?: (report: StepReport) => void;
}

/** Two runs at once may overwrite each other's progress, which is harmless: each is true of the table. */
async function runStep(ports: MigrationPorts, step: MigrationStep, from: Progress): Promise<Progress> {
  let progress = from;
  async function save(next: Progress): Promise<void> {
    await transact(ports.table, async (unit) => {
      await unit.read(progressRef(step));
      unit.put(progressRef(step), next);
    });
    progress = next;
    ports.onMigrated?.(describe(step, next));
  }
  for await (const items of inGroups(ports.table.scan(step.kinds, { after: from.after }), itemsAtOnce)) {
    const changed = (await Promise.all(items.map((item) => step.migrate(ports, item)))).filter(Boolean).length;
    const after = items.map(({ pk, sk }) => ({ pk, sk })).at(-1);
    await save({ done: false, after, seen: progress.seen + items.length, changed: progress.changed + changed });
  }
  await save({ ...progress, done: true, after: undefined });
  return progress;
}

const readProgress = ({ table }: HostPorts) =>
  Promise.all(
    migrationSteps.map(async (step) => ({ step, progress: (await readItem(table, progressRef(step))) ?? notBegun })),
  );

/** A new host has never needed a step, so only old days, or a run that was cut short, show that one is pending. */
export async function isMigrationPending(ports: HostPorts): Promise<boolean> {
  const steps = await readProgress(ports);
  const wasCutShort =
    steps.some(({ progress }) => progress.changed > 0) && steps.some(({ progress }) => !progress.done);
  return wasCutShort || hasUnlistedTransactions(ports);
}

export const showMigration = operation(z.strictObject({}), async (ports) =>
  (await readProgress(ports)).map(({ step, progress }) => describe(step, progress)),
);

/** Runs the steps that are not done, each from where it stopped. With `again`, it runs all from their start. */
export const migrate = operation(
  z.strictObject({ again: z.boolean().default(false) }),
  async (ports: MigrationPorts, by, { again }) => {
    const reports: StepReport[] = [];
    for (const { step, progress } of await readProgress(ports)) {
      const from = again ? notBegun : progress;
      const reached = from.done ? from : await runStep(ports, step, from);
      reports.push(describe(step, reached));
      // A new host has nothing to migrate, and its audit trail should begin with what its operators do.
      if (from.done || reached.changed === 0) continue;
      const detail = { changed: `${reached.changed}` };
      await recordStart(ports.table, { ...by, action: 'migrate', subject: step.name, detail });
    }
    return reports;
  },
);
