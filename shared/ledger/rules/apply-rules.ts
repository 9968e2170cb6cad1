import { assessBoth, type Exposure, liveSpends, usageOf, type Verdict, velocityRules } from '../../risk/assess.ts';
import type { Usage } from '../../risk/counter.ts';
import type { Traits } from '../../risk/match.ts';
import type { AccountRuleSet } from '../../risk/rule.ts';
import { isFull } from '../../risk/spend.ts';
import type { Approval, Cardholder } from './approval.ts';
import type { RuleInputs } from './rule-inputs.ts';

export interface AccountRules {
  readonly ruleSet: AccountRuleSet;
  readonly usage: ReadonlyMap<string, Usage>;
  /** The moment at which the usage holds. */
  readonly nowMs: number;
}

export const inputsOf = ({ account }: Cardholder, { saleMinor, spend }: Approval, traits: Traits): RuleInputs => ({
  traits,
  accountId: account.id,
  accountCurrency: account.currency,
  amountMinor: saleMinor,
  spend,
});

export const countsOnAccount = (holder: Cardholder | undefined, traits: Traits): boolean =>
  holder?.accountRules !== undefined && velocityRules(holder.accountRules.ruleSet, traits).length > 0;

/** Tries the rules of the card and its product, and those of its account. */
export function applyRules(
  { card, product, rules, accountRules }: Cardholder,
  exposure: Exposure,
  nowMs: number,
): Verdict {
  const earlier = liveSpends(rules, card.spends, nowMs, product.timeZone);
  const usage = usageOf(rules, earlier, nowMs, product.timeZone);
  const fullAt = isFull(earlier, card.rules) ? earlier.length : undefined;
  return assessBoth(exposure, { ruleSet: rules, usage, fullAt }, accountRules);
}
