import { dailyJournal, exportFormatSchema, trialBalanceOf } from '../../books/journal-export.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { addJob, findJob, type Job } from '../jobs/job-kind.ts';
import { headingOf, jobIdSchema, jobOperations } from '../jobs/job-operations.ts';
import { operation } from '../operation.ts';
import type { PromptPorts } from '../ports.ts';
import { type LedgerReport, ledgerReportJobs, readReportDays } from './ledger-report-job.ts';
import { expectMigrated, inOrder, periodInput } from './period.ts';

/** A part of a trial balance would mislead, so there is none until all has been read. */
function describeReport(job: Job<LedgerReport>) {
  const { from, to, entries, balances } = job.state;
  return {
    ...headingOf(job),
    from,
    to,
    entries,
    trialBalance: job.status === 'done' ? trialBalanceOf(balances) : null,
  };
}
export type ShownReport = ReturnType<typeof describeReport>;

/** Stores a job that does what `showTrialBalance` and `exportJournal` do, for a caller that cannot wait. */
export const startLedgerReport = operation(inOrder(periodInput), async (ports: PromptPorts, by, period) => {
  await expectMigrated(ports);
  const started = await transact(ports.table, async (unit) => {
    const job = addJob(unit, ledgerReportJobs, by, { ...period, entries: 0, balances: [] });
    writeAuditRecord(unit, { ...by, action: 'books report', subject: job.id });
    return describeReport(job);
  });
  await ports.promptJobs();
  return started;
});

export const {
  show: showLedgerReport,
  list: listLedgerReports,
  cancel: cancelLedgerReport,
} = jobOperations(ledgerReportJobs, describeReport);

/** A finished report's journal, with one voucher for each day. */
export const exportLedgerReport = operation(
  jobIdSchema.extend({ format: exportFormatSchema.default('csv') }),
  async ({ table }, _by, { id, format }) => {
    const { status } = await findJob(new UnitOfWork(table), ledgerReportJobs, id);
    if (status !== 'done') throw conflict('ledger-report-not-done', `the report is ${status}`);
    return dailyJournal(await readReportDays(table, id), format);
  },
);
