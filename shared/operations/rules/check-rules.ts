import * as z from 'zod';
import type { Config } from '../../config/config.ts';
import { invalid } from '../../platform/refusal.ts';
import {
  type AccountRuleSet,
  accountRuleSetSchema,
  type OwnerKind,
  ownerKindSchema,
  ruleSetSchema,
} from '../../risk/rule.ts';
import { mostRuleBytes, ruleBytes } from '../../risk/rule-size.ts';
import { isCalendar } from '../../risk/window.ts';
import { operation, validated } from '../operation.ts';

/** The limit is not part of the schema, since larger rules that are already stored must still open. */
export function sizeFault(ruleSet: AccountRuleSet | undefined, owner: OwnerKind): string | undefined {
  const [bytes, most] = [ruleBytes(ruleSet), mostRuleBytes[owner]];
  const shown = (count: number) => count.toLocaleString('en-US');
  const whose = `${owner === 'account' ? 'an' : 'a'} ${owner}'s`;
  return bytes > most ? `the rules take ${shown(bytes)} bytes, and ${whose} may take ${shown(most)}` : undefined;
}

/** An account's calendar follows its products' if they agree. The zone is stored, so that a new product moves no budget. */
function withTimeZone({ products }: Config, ruleSet: AccountRuleSet): AccountRuleSet {
  if (ruleSet.timeZone || !ruleSet.rules.some(({ window }) => window && isCalendar(window))) return ruleSet;
  const [timeZone = 'UTC', ...others] = new Set(Object.values(products).map((product) => product.timeZone));
  if (others.length === 0) return { ...ruleSet, timeZone };
  throw invalid('time-zone-needed', 'the products are in several time zones, so a calendar window needs timeZone', {
    property: 'ruleSet.timeZone',
  });
}

/** Gives the rules as this kind of owner would store them, or refuses them. */
export function checkedFor(config: Config, owner: OwnerKind, ruleSet: AccountRuleSet): AccountRuleSet {
  const fault = sizeFault(ruleSet, owner);
  if (fault) throw invalid('rules-too-large', fault, { property: 'ruleSet' });
  if (owner === 'account') return withTimeZone(config, ruleSet);
  return validated(z.object({ ruleSet: ruleSetSchema }), { ruleSet }).ruleSet;
}

/** Refuses what setting the rules would refuse, and stores nothing. */
export const checkRules = operation(
  z.strictObject({ owner: ownerKindSchema.default('product'), ruleSet: accountRuleSetSchema }),
  async ({ config }, _by, { owner, ruleSet }) => checkedFor(config, owner, ruleSet),
);
