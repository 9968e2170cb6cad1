import { describeError } from '../../platform/log/log.ts';
import { backtestJobs } from '../backtests/backtest-job.ts';
import { ledgerReportJobs } from '../books/ledger-report-job.ts';
import { auditJobs } from '../ledger/audit-job.ts';
import type { JobPorts } from '../ports.ts';
import { resendJobs } from '../queues/resend-job.ts';
import { type JobKind, jobList } from './job-kind.ts';
import { type Progress, workOn } from './work-on.ts';

const workerOf = <State>(kind: JobKind<State>) =>
  [kind.partition, (ports: JobPorts, id: string, untilMs: number) => workOn(ports, kind, id, untilMs)] as const;

const workers = new Map([
  workerOf(backtestJobs),
  workerOf(auditJobs),
  workerOf(ledgerReportJobs),
  workerOf(resendJobs),
]);

/** This is well inside a function's time-out. */
const budgetMs = 5_000;
/** Memory sets the limit. Younger jobs wait for a place. */
const mostAtOnce = 4;

/** Works on the oldest jobs for a while. True if there is more to do, and no other process is doing it. */
export async function workOnDueJobs(ports: JobPorts): Promise<boolean> {
  const untilMs = ports.now() + budgetMs;
  const working: Promise<Progress | undefined>[] = [];
  let othersWait = false;
  for await (const { pk, sk: id } of ports.table.due(jobList, Number.MAX_SAFE_INTEGER)) {
    othersWait = working.length === mostAtOnce;
    if (othersWait) break;
    const progress = workers.get(pk)?.(ports, id, untilMs);
    working.push(
      Promise.resolve(progress).catch((error: unknown) => {
        ports.log.event('job-failed', { item: `${pk} ${id}`, error: describeError(error) });
        return undefined;
      }),
    );
  }
  const reached = await Promise.all(working);
  return reached.includes('more') || (othersWait && reached.includes('ended'));
}
