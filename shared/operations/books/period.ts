import * as z from 'zod';
import { periodSchema } from '../../books/walk-journal.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { conflict } from '../../platform/refusal.ts';
import { isMigrationPending } from '../migration/migrate.ts';

export const periodInput = z.strictObject(periodSchema.shape);

export const inOrder = <Schema extends z.ZodType<z.infer<typeof periodInput>>>(schema: Schema) =>
  schema.refine(({ from = '', to }) => to === undefined || from <= to, { path: ['to'], message: 'is before from' });

/** The books find an account's credits through the list of accounts, which version 0.1.0 did not keep. */
export async function expectMigrated(ports: HostPorts): Promise<void> {
  if (await isMigrationPending(ports)) {
    throw conflict('migration-pending', 'what an earlier release stored has yet to be migrated');
  }
}
