import * as z from 'zod';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { addJob, type Job, jobKind, scanPlaceSchema } from '../jobs/job-kind.ts';
import { headingOf, jobOperations } from '../jobs/job-operations.ts';
import { operation } from '../operation.ts';
import type { PromptPorts } from '../ports.ts';
import { checkSpan, publishAgain, publishedKinds, timeSchema } from './events.ts';

const stateSchema = z.object({ since: z.int(), until: z.int(), after: scanPlaceSchema, resent: z.int() });

/** A step that is cut short sends its events again, which readers of events must allow for anyway. */
export const resendJobs = jobKind('resend', stateSchema, async function* ({ config, table, events }, job) {
  let { state } = job;
  for await (const items of inGroups(table.scan(publishedKinds(config), { after: state.after }), 500)) {
    const resent = state.resent + (await publishAgain(events, items, state));
    state = { ...state, after: scanPlaceSchema.parse(items.at(-1)), resent };
    yield { unit: new UnitOfWork(table), state };
  }
  yield { unit: new UnitOfWork(table), state, isLast: true };
});

function describeResend(job: Job<z.infer<typeof stateSchema>>) {
  const { since, until, resent } = job.state;
  return { ...headingOf(job), sinceMs: since, untilMs: until, resent };
}

/** Stores a job that does what `resendEvents` does, for a caller that cannot wait for a scan. */
export const startResend = operation(
  z.strictObject({ from: timeSchema, to: timeSchema.optional() }),
  async (ports: PromptPorts, by, { from, to = Number.POSITIVE_INFINITY }) => {
    const [since, until] = [Math.max(from, 0), Math.min(to, by.atMs + 1)];
    checkSpan(since, until, 'to');
    const started = await transact(ports.table, async (unit) => {
      writeAuditRecord(unit, { ...by, action: 'events resend', subject: new Date(since).toISOString() });
      return describeResend(addJob(unit, resendJobs, by, { since, until, resent: 0 }));
    });
    await ports.promptJobs();
    return started;
  },
);

export const { show: showResend, list: listResends, cancel: cancelResend } = jobOperations(resendJobs, describeResend);
