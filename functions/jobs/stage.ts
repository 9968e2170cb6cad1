import { misrouted, type Stage } from '../../events/stage.ts';
import { workOnDueJobs } from '../../shared/operations/jobs/due-jobs.ts';
import type { JobPorts } from '../../shared/operations/ports.ts';

/** Works off backtests, audits, ledger reports and resends. A tick that leaves work undone is followed by another at once. */
export const jobsStage =
  (ports: JobPorts): Stage =>
  async (event) => {
    if (event.type !== 'tick') return misrouted(event);
    return (await workOnDueJobs(ports)) ? [event] : [];
  };
