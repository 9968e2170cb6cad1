import { journal } from '../../shared/ledger/journal.ts';
import { finishBacktest, startBacktest } from '../../shared/operations/backtests/backtests.ts';
import { setRules } from '../../shared/operations/rules/rules.ts';
import { showUsage } from '../../shared/operations/rules/usage.ts';
import { operatorOf } from './operations.ts';
import { memoryPipeline } from './pipeline.ts';

/** A host with cards on the one account `acme`, which has these rules if any are given. */
export async function company(rules, { cards = 2, timeZone, balanceMinor = 1_000_000, ...settings } = {}) {
  const host = memoryPipeline(settings);
  const { perform, attempt } = operatorOf(host);
  const pans = [];
  while (pans.length < cards) pans.push(await host.addCard(balanceMinor, { account: 'acme' }));
  if (rules) await perform(setRules, { account: 'acme', ruleSet: { rules, timeZone } });

  async function codes(...messages) {
    const answered = [];
    for (const message of messages) answered.push(await host.code(message));
    return answered.join(' ');
  }

  /** The count and the amount of each of the account's limits. */
  const used = async () =>
    (await perform(showUsage, { account: 'acme' })).limits.map((each) => [each.usedCount, Number(each.usedMinor)]);
  const entries = async () => (await Array.fromAsync(host.table.scan(['journal']))).map(journal.parse);
  return { host, pans, perform, attempt, codes, used, entries };
}

/** Runs a backtest to its end. */
export async function backtestOn(ports, input) {
  const { perform } = operatorOf({ ports });
  return perform(finishBacktest, { id: (await perform(startBacktest, input)).id });
}
