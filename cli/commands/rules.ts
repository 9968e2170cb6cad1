import type { Command } from 'commander';
import { formatMoney, toJson } from '../../shared/model/money.ts';
import { idsOf } from '../../shared/operations/rules/change-rules.ts';
import { sizeFault } from '../../shared/operations/rules/check-rules.ts';
import { clearRules, setRules, showOwnRules, showRules } from '../../shared/operations/rules/rules.ts';
import { promoteRules, shadowRules, showShadow, withdrawRules } from '../../shared/operations/rules/shadow.ts';
import { showUsage } from '../../shared/operations/rules/usage.ts';
import { addBacktestCommands } from '../backtest-commands.ts';
import { performOn } from '../perform.ts';
import { aligned, type ReportOptions, report, warn } from '../report.ts';
import { type OwnerOptions, ownerOf, readRules, withHolderOptions, withOwnerOptions } from '../rule-options.ts';

const inForce = (ids: readonly string[]) => `In force: ${ids.join(', ') || 'no rules'}.`;

async function show(options: OwnerOptions & { own?: boolean }): Promise<void> {
  const rules = await performOn(options)(options.own ? showOwnRules : showRules, await ownerOf(options));
  await report(options, rules, toJson(rules, 2));
}

async function set(file: string, options: OwnerOptions): Promise<void> {
  const ruleSet = readRules(file, options);
  const result = await performOn(options)(setRules, { ...(await ownerOf(options)), ruleSet });
  await report(options, result, inForce(result.rules));
}

async function clear(options: OwnerOptions): Promise<void> {
  await report(options, await performOn(options)(clearRules, await ownerOf(options)), 'Cleared.');
}

async function shadow(file: string | undefined, options: OwnerOptions): Promise<void> {
  const ruleSet = file === undefined ? undefined : readRules(file, options);
  const [perform, owner] = [performOn(options), await ownerOf(options)];
  const shown = await (ruleSet ? perform(shadowRules, { ...owner, ruleSet }) : perform(showShadow, owner));
  await report(options, shown, `In shadow: ${shown.shadowRules.join(', ') || 'no new or changed rules'}.`);
}

const ending = (operation: typeof promoteRules) => async (options: OwnerOptions) => {
  const rules = await performOn(options)(operation, await ownerOf(options));
  await report(options, rules, inForce(idsOf(rules)));
};

async function usage(options: OwnerOptions): Promise<void> {
  if (options.card === undefined && options.account === undefined)
    throw new Error('say whose limits with --card or --account');
  const { product: _, ...holder } = await ownerOf(options);
  const shown = await performOn(options)(showUsage, holder);
  const money = (minor: bigint) => formatMoney({ minor, currency: shown.currency });
  const rows = shown.limits.map(({ rule, owner, shadow, window, usedCount, maxCount, usedMinor, maxMinor }) => [
    shadow ? `${rule} (shadow)` : rule,
    owner,
    window,
    maxCount === undefined ? `${usedCount}` : `${usedCount} of ${maxCount}`,
    maxMinor === undefined ? money(usedMinor) : `${money(usedMinor)} of ${money(maxMinor)}`,
  ]);
  const text = rows.length > 0 ? aligned([['Rule', 'Of', 'Window', 'Count', 'Total'], ...rows]) : 'No velocity rules.';
  await report(options, shown, text);
}

function check(file: string, options: ReportOptions & { account?: boolean }): Promise<void> {
  const ruleSet = readRules(file, options);
  const [fault, forCard] = [sizeFault(ruleSet, options.account ? 'account' : 'product'), sizeFault(ruleSet, 'card')];
  if (fault) throw new Error(`${file}: ${fault}`);
  if (forCard && !options.account) warn(forCard);
  return report(options, ruleSet, toJson(ruleSet, 2));
}

export function register(program: Command): void {
  const rules = program
    .command('rules')
    .description('Show, try and change the risk rules of a product, a card or an account');
  const command = (name: string, description: string) => withOwnerOptions(rules.command(name)).description(description);

  command('show', 'Print the rules in force')
    .option('--own', 'only those that were set, with nothing inherited or in shadow')
    .action(show);
  command('set', 'Replace the rules with those of a file').argument('<file>').action(set);
  command('clear', "Go back to the configuration's rules, or take a card's or an account's away").action(clear);
  rules
    .command('check')
    .description('Check a rule file and print it as it was read')
    .argument('<file>')
    .option('--account', "check it as an account's rules")
    .option('--json', 'print the result as JSON')
    .action(check);
  withHolderOptions(rules.command('usage')).description('Show how much of each velocity limit is used').action(usage);
  addBacktestCommands(rules);
  command('shadow', 'Run a draft beside the rules in force without enforcing it, or show the one that runs')
    .argument('[file]')
    .action(shadow);
  command('promote', 'Put the draft that runs in shadow in force').action(ending(promoteRules));
  command('withdraw', 'Drop the draft that runs in shadow').action(ending(withdrawRules));
}
