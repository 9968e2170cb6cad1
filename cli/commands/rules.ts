import { type Command, Option } from 'commander';
import { toJson } from '../../shared/model/money.ts';
import { sizeFault } from '../../shared/operations/rules/check-rules.ts';
import { clearRules, setRules, showRules } from '../../shared/operations/rules/rules.ts';
import { parseSettings, readJsonFile } from '../../shared/platform/settings-file.ts';
import { type RuleSet, ruleSetSchema } from '../../shared/risk/rule.ts';
import { nameFrom } from '../card-argument.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn } from '../perform.ts';
import { type ReportOptions, report, warn } from '../report.ts';

type Options = HostOptions & ReportOptions & { product?: string; card?: string };

const readRules = (file: string): RuleSet => parseSettings(ruleSetSchema, readJsonFile(file), file);

const ownerOf = async ({ product, card }: Options) =>
  card === undefined ? { product } : { card: await nameFrom([card]) };

async function show(options: Options): Promise<void> {
  const rules = await performOn(options)(showRules, await ownerOf(options));
  await report(options, rules, toJson(rules, 2));
}

async function set(file: string, options: Options): Promise<void> {
  const ruleSet = readRules(file);
  const result = await performOn(options)(setRules, { ...(await ownerOf(options)), ruleSet });
  await report(options, result, `In force: ${result.rules.join(', ') || 'no rules'}.`);
}

async function clear(options: Options): Promise<void> {
  await report(options, await performOn(options)(clearRules, await ownerOf(options)), 'Cleared.');
}

export function register(program: Command): void {
  const rules = program.command('rules').description('Show and change the risk rules of a product or a card');
  const command = (name: string) =>
    withHostOptions(rules.command(name))
      .option('--product <name>', "a product's rules")
      .addOption(
        new Option('--card <card>', "one card's own rules, by its number or id; - reads it from stdin").conflicts(
          'product',
        ),
      )
      .option('--json', 'print the result as JSON');

  command('show').description('Print the rules in force').action(show);
  command('set').description('Replace the rules with those of a file').argument('<file>').action(set);
  command('clear').description("Go back to the configuration's rules, or take a card's own rules away").action(clear);
  rules
    .command('check')
    .description('Check a rule file and print it as it was read')
    .argument('<file>')
    .option('--json', 'print the result as JSON')
    .action((file: string, options: ReportOptions) => {
      const ruleSet = readRules(file);
      const [forProduct, forCard] = [sizeFault(ruleSet, 'product'), sizeFault(ruleSet, 'card')];
      if (forProduct) throw new Error(`${file}: ${forProduct}`);
      if (forCard) warn(forCard);
      return report(options, ruleSet, toJson(ruleSet, 2));
    });
}
