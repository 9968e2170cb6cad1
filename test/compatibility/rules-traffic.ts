import { jobsStage } from '../../functions/jobs/stage.ts';
import { accountVelocity } from '../../shared/ledger/account-rules.ts';
import { journal } from '../../shared/ledger/journal.ts';
import { startBacktest } from '../../shared/operations/backtests/backtests.ts';
import { workOnDueJobs } from '../../shared/operations/jobs/due-jobs.ts';
import { startAudit } from '../../shared/operations/ledger/audits.ts';
import { startResend } from '../../shared/operations/queues/resend-job.ts';
import { setRules } from '../../shared/operations/rules/rules.ts';
import { shadowRules } from '../../shared/operations/rules/shadow.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { Velocity } from '../../shared/risk/velocity.ts';
import { operatorOf } from '../support/operations.ts';

const jobPorts = (ports) => ({ ...ports, events: { publish: async () => {} } });

export const fixtureJobsStage = (ports) => jobsStage(jobPorts(ports));

/** Leaves an account with rules, counters and a draft in shadow, and a job of each kind that has taken one step. */
export async function rulesTraffic(host) {
  const { perform } = operatorOf(host);
  const entries = (await Array.fromAsync(host.table.scan([journal.name]))).map(journal.parse);
  const { id, atMs, cardId, type, movements } = entries.find(
    ({ event, result, movements }) => event === 'authorization' && result === 'approved' && movements[0],
  );
  const account = movements[0].accountId;
  const budget = { id: 'budget', maxTotal: '90000000', window: 'month' };
  await perform(setRules, { account, ruleSet: { timeZone: 'UTC', rules: [budget] } });
  await perform(shadowRules, { account, ruleSet: { timeZone: 'UTC', rules: [{ ...budget, maxTotal: '80000000' }] } });
  await transact(host.table, async (unit) => {
    (await Velocity.of(unit, accountVelocity(account))).add({ id, atMs, minor: 1n, counts: true, rules: [budget.id] });
  });

  const ruleSet = { rules: [{ id: 'none', when: { types: [type] } }] };
  await perform(startBacktest, { card: cardId, ruleSet, fromMs: atMs, toMs: atMs + 1, warmUp: false });
  await perform(startAudit);
  await perform(startResend, { from: new Date(atMs).toISOString() });
  // No step follows the first, and no working item is deleted.
  const commit = (writes) => !writes.some(({ kind }) => kind === 'delete') && host.table.commit(writes);
  let nowMs = host.now();
  await workOnDueJobs({ ...jobPorts(host.ports), table: { ...host.table, commit }, now: () => (nowMs += 6_000) });
}
