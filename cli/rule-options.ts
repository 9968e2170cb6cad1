import { type Command, Option } from 'commander';
import { parseSettings, readJsonFile } from '../shared/platform/settings-file.ts';
import { type AccountRuleSet, accountRuleSetSchema, ruleSetSchema } from '../shared/risk/rule.ts';
import { nameFrom } from './card-argument.ts';
import { type HostOptions, withHostOptions } from './host.ts';
import { type ReportOptions, warn } from './report.ts';

export type OwnerOptions = HostOptions & ReportOptions & { product?: string; card?: string; account?: string };

/** Merchant ids are compared exactly, so one that was pasted with such a character would silently match nothing. */
export const unmatchableMerchants = ({ rules }: AccountRuleSet): string[] =>
  rules.flatMap((rule, index) =>
    (['when', 'unless'] as const).flatMap((part) =>
      (rule[part]?.merchants ?? []).flatMap((id, at) =>
        /[^\S ]|\p{C}/u.test(id) ? `rules[${index}].${part}.merchants[${at}]` : [],
      ),
    ),
  );

export function readRules(file: string, { account }: { account?: unknown }): AccountRuleSet {
  const ruleSet = parseSettings(account === undefined ? ruleSetSchema : accountRuleSetSchema, readJsonFile(file), file);
  for (const path of unmatchableMerchants(ruleSet).slice(0, 5)) {
    warn(`${file}: ${path}: it holds an invisible character, so it may match no merchant`);
  }
  return ruleSet;
}

export async function ownerOf({ product, card, account }: OwnerOptions) {
  if (card !== undefined) return { card: await nameFrom([card]) };
  return account === undefined ? { product } : { account: await nameFrom([account]) };
}

export const withHolderOptions = (command: Command): Command =>
  withHostOptions(command)
    .addOption(
      new Option('--card <card>', "one card's own rules, by its number or id; - reads it from stdin").conflicts(
        'product',
      ),
    )
    .addOption(
      new Option('--account <account>', "an account's rules, by its id or one of its cards").conflicts([
        'product',
        'card',
      ]),
    )
    .option('--json', 'print the result as JSON');

export const withOwnerOptions = (command: Command): Command =>
  withHolderOptions(command.option('--product <name>', "a product's rules"));
