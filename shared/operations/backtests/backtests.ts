import * as z from 'zod';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { dayMs } from '../../platform/dates.ts';
import { invalid } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountRuleSetSchema } from '../../risk/rule.ts';
import { addJob, findJob, type Job } from '../jobs/job-kind.ts';
import { headingOf, jobIdSchema, jobOperations } from '../jobs/job-operations.ts';
import { workOn } from '../jobs/work-on.ts';
import { operation } from '../operation.ts';
import { type JobPorts, type ProgressPorts, type PromptPorts, unwatched, type WaitingPorts } from '../ports.ts';
import { checkedFor } from '../rules/check-rules.ts';
import { findOwner, ownerSchema } from '../rules/rule-owner.ts';
import { type Backtest, backtestJobs, beginning, draftRef, reachOf } from './backtest-job.ts';

function describeBacktest(job: Job<Backtest>) {
  const { owner, fromMs, toMs, warmUpFromMs, position, report } = job.state;
  const reachedMs = job.status === 'done' ? toMs : Date.parse(position.after.slice(0, 24));
  return { ...headingOf(job), owner, fromMs, toMs, warmUpFromMs, reachedMs, report };
}
export type ShownBacktest = ReturnType<typeof describeBacktest>;

const backtestSchema = ownerSchema.extend({
  /** Without a draft, the owner's present rules are replayed. */
  ruleSet: accountRuleSetSchema.optional(),
  /** By default, the week up to now. */
  fromMs: z.int().optional(),
  toMs: z.int().optional(),
  /** Whether velocity rules count what was spent before the span. */
  warmUp: z.boolean().default(true),
  /** False for a caller that will finish it itself. */
  prompt: z.boolean().default(true),
});

/** Stores a job that replays past requests under a draft of an owner's rules. It changes no rule and no balance. */
export const startBacktest = operation(backtestSchema, async (ports: PromptPorts, by, input) => {
  const {
    ruleSet: given,
    fromMs: askedFromMs,
    toMs: askedToMs = Number.POSITIVE_INFINITY,
    warmUp,
    prompt,
    ...name
  } = input;
  const toMs = Math.min(askedToMs, by.atMs + 1);
  const fromMs = Math.max(askedFromMs ?? toMs - 7 * dayMs, 0);
  if (fromMs >= toMs)
    throw invalid('empty-backtest', 'the span must start before it ends, and in the past', { property: 'from' });
  const started = await transact(ports.table, async (unit) => {
    const { kind, id, stored, fallback, card } = await findOwner(ports, unit, name);
    const ruleSet = given ? checkedFor(ports.config, kind, given) : (stored ?? fallback ?? { rules: [] });
    const timeZone = (kind === 'account' ? ruleSet : ports.config.products[card?.product ?? id])?.timeZone ?? 'UTC';
    const warmUpFromMs = warmUp ? reachOf({ ruleSet, timeZone }, fromMs) : undefined;
    const job = addJob(
      unit,
      backtestJobs,
      by,
      beginning({ owner: { kind, id }, ruleSet }, { fromMs, toMs, warmUpFromMs, round: 0 }),
    );
    unit.put(draftRef(job.id), { ruleSet });
    writeAuditRecord(unit, { ...by, action: 'rules backtest', subject: job.id, detail: { [kind]: id } });
    return describeBacktest(job);
  });
  if (prompt) await ports.promptJobs();
  return started;
});

export const {
  show: showBacktest,
  list: listBacktests,
  cancel: cancelBacktest,
} = jobOperations(backtestJobs, describeBacktest);

export const showBacktestDraft = operation(jobIdSchema, async ({ table }, _by, { id }) => {
  const unit = new UnitOfWork(table);
  await findJob(unit, backtestJobs, id);
  return (await unit.read(draftRef(id)))?.ruleSet ?? { rules: [] };
});

/** Works a backtest off in this process, or waits while another does. */
export const finishBacktest = operation(
  jobIdSchema,
  async (ports: JobPorts & WaitingPorts & ProgressPorts, _by, { id }) => {
    const { withProgress = unwatched } = ports;
    const look = async () => describeBacktest(await findJob(new UnitOfWork(ports.table), backtestJobs, id));
    await look();
    await withProgress({ label: 'Replaying', total: 100 }, async (onProgress) => {
      for (let progress = ''; progress !== 'ended'; ) {
        if (progress === 'yielded') await ports.sleep(500);
        progress = await workOn(ports, backtestJobs, id, ports.now() + 3_000);
        const { fromMs, warmUpFromMs = fromMs, toMs, reachedMs } = await look();
        onProgress(Math.floor((100 * Math.max(reachedMs - warmUpFromMs, 0)) / (toMs - warmUpFromMs)));
      }
    });
    return look();
  },
);
