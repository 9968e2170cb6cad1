import * as z from 'zod';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';
import { findJob, type Job, type JobKind } from './job-kind.ts';

export const jobIdSchema = z.strictObject({ id: z.string() });

/** What can be done with the jobs of one kind, once they are started. */
export function jobOperations<State, Shown>(kind: JobKind<State>, describe: (job: Job<State>) => Shown) {
  return {
    show: operation(jobIdSchema, async ({ table }, _by, { id }) =>
      describe(await findJob(new UnitOfWork(table), kind, id)),
    ),

    /** Newest first. */
    list: operation(z.strictObject(pageInput), async ({ table }, _by, request) => {
      const { after, pageOf } = paging(kind.partition, request);
      const found: Job<State>[] = [];
      const range = { descending: true, after, pageSize: Math.min(request.limit + 1, 1_000) };
      for await (const item of table.query(kind.partition, range)) {
        if (found.push(kind.items.parse(item)) > request.limit) break;
      }
      const page = pageOf(found, ({ id }) => id);
      return { ...page, data: page.data.map(describe) };
    }),

    cancel: operation(jobIdSchema, ({ table }, by, { id }) =>
      transact(table, async (unit) => {
        const job = await findJob(unit, kind, id);
        if (job.status === 'cancelled') return describe(job);
        if (job.status !== 'running') throw conflict('job-ended', `the ${kind.name} has ended already`);
        const cancelled = { ...job, status: 'cancelled', endedAtMs: by.atMs } as const;
        unit.put(kind.ref(id), cancelled);
        writeAuditRecord(unit, { ...by, action: `${kind.name} cancel`, subject: id });
        return describe(cancelled);
      }),
    ),
  };
}

/** What is shown of every job. */
export function headingOf({ id, status, createdAtMs, createdBy, endedAtMs, error }: Job<unknown>) {
  return { id, status, createdAtMs, createdBy, endedAtMs, error };
}
