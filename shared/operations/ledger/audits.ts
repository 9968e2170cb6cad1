import * as z from 'zod';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { addJob, type Job } from '../jobs/job-kind.ts';
import { headingOf, jobOperations } from '../jobs/job-operations.ts';
import { operation } from '../operation.ts';
import type { PromptPorts } from '../ports.ts';
import { auditJobs } from './audit-job.ts';
import type { Audit } from './audit-state.ts';

function describeAudit(job: Job<Audit>) {
  const { phase: _phase, pass: _pass, after: _after, suspects: _suspects, ...report } = job.state;
  return { ...headingOf(job), ...report };
}

const nothingYet = { entries: 0, accounts: 0, sheets: 0, differences: [], differenceCount: 0, busy: [], busyCount: 0 };

/** Stores a job that does what `auditLedger` does, for a caller that cannot wait for a scan. */
export const startAudit = operation(z.strictObject({}), async (ports: PromptPorts, by) => {
  const started = await transact(ports.table, async (unit) => {
    const job = addJob(unit, auditJobs, by, { phase: 'note', pass: 1, ...nothingYet });
    writeAuditRecord(unit, { ...by, action: 'audit', subject: job.id });
    return describeAudit(job);
  });
  await ports.promptJobs();
  return started;
});

export const { show: showAudit, list: listAudits, cancel: cancelAudit } = jobOperations(auditJobs, describeAudit);
