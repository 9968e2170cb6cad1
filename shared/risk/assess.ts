import { formatMoney } from '../model/money.ts';
import type { Result } from '../model/result.ts';
import { type Usage, unused } from './counter.ts';
import { describeScope, inScope, inSpendingScope, limitMinor, type Traits } from './match.ts';
import type { FiredRule, Limit, Rule, RuleSet } from './rule.ts';
import type { Spend } from './spend.ts';
import { openWindow, windowStartMs } from './window.ts';

/** What a request asks for, as the rules see it. */
export interface Exposure {
  readonly traits: Traits;
  readonly accountCurrency: string;
  /** The whole sale, with any earlier increments. */
  readonly amountMinor: bigint;
  /** What this message adds to velocity. */
  readonly spend: Pick<Spend, 'minor' | 'counts'>;
}

/** A set of rules, and how much of their limits is used. */
export interface RulesInUse {
  readonly ruleSet: RuleSet;
  readonly usage: ReadonlyMap<string, Usage>;
  /** The number of spends on a card that has no room for another. */
  readonly fullAt?: number;
}

export interface Verdict {
  readonly fired: FiredRule[];
  readonly refusal?: Result;
}

interface Breach {
  readonly result: Result;
  readonly why: string;
}

/** A card's rule replaces the product's rule of the same id. */
export function mergeRules(product: RuleSet | undefined, card: RuleSet | undefined): RuleSet {
  const byId = new Map([...(product?.rules ?? []), ...(card?.rules ?? [])].map((rule) => [rule.id, rule]));
  return { threshold: card?.threshold ?? product?.threshold, rules: [...byId.values()] };
}

function overLimit(what: string, minor: bigint, limit: Limit | undefined, currency: string): Breach | undefined {
  if (limit === undefined) return undefined;
  const most = limitMinor(limit, currency);
  if (most !== undefined && minor <= most) return undefined;
  const why =
    most === undefined
      ? `no limit is set for currency ${currency}`
      : `${what} ${formatMoney({ minor, currency })} is over ${formatMoney({ minor: most, currency })}`;
  return { result: 'amount-limit', why };
}

function velocityBreach(rule: Rule, exposure: Exposure, { usage, fullAt }: RulesInUse): Breach | undefined {
  const { spend, accountCurrency } = exposure;
  const { window, maxCount, maxTotal } = rule;
  if (window === undefined) return undefined;
  if (fullAt !== undefined) return { result: 'count-limit', why: `more than ${fullAt} transactions to keep count of` };
  const { count, minor } = usage.get(rule.id) ?? unused;
  if (spend.counts && maxCount !== undefined && count >= maxCount) {
    return { result: 'count-limit', why: `approval ${count + 1} in window ${window} is over ${maxCount}` };
  }
  return spend.minor > 0n
    ? overLimit(`the total in window ${window} of`, minor + spend.minor, maxTotal, accountCurrency)
    : undefined;
}

function breachOf(rule: Rule, exposure: Exposure, inUse: RulesInUse): Breach | undefined {
  const { traits } = exposure;
  if (rule.maxAmount === undefined && rule.window === undefined) {
    return inScope(rule, traits) ? { result: 'refused-by-rule', why: describeScope(rule, traits) } : undefined;
  }
  if (!inSpendingScope(rule, traits)) return undefined;
  return (
    overLimit('the amount', exposure.amountMinor, rule.maxAmount, exposure.accountCurrency) ??
    velocityBreach(rule, exposure, inUse)
  );
}

/** Every rule is tried, so that the decision can record all that fired. The first enforced one decides the refusal. */
function assess(exposure: Exposure, inUse: RulesInUse): Verdict {
  const { rules, threshold } = inUse.ruleSet;
  const breaches = rules.flatMap((rule) => {
    const breach = breachOf(rule, exposure, inUse);
    return breach
      ? [{ ...breach, id: rule.id, score: rule.score, shadow: rule.shadow, declineWith: rule.declineWith }]
      : [];
  });
  const enforced = breaches.filter(({ shadow }) => !shadow);
  const total = enforced.reduce((sum, { score = 0 }) => sum + score, 0);
  const deciding = enforced.find(({ score }) => score === undefined);
  return {
    fired: breaches.map(({ id, why, score, shadow, declineWith }) => ({
      id,
      why,
      score,
      shadow,
      ...(declineWith && id === deciding?.id && { declineWith }),
    })),
    refusal: deciding?.result ?? (threshold !== undefined && total >= threshold ? 'refused-by-rule' : undefined),
  };
}

/** An account's rules are a set apart, with their own ids and threshold. The card's have the first word on a refusal. */
export function assessBoth(exposure: Exposure, ofCard: RulesInUse, ofAccount: RulesInUse | undefined): Verdict {
  const first = assess(exposure, ofCard);
  if (!ofAccount) return first;
  const second = assess(exposure, ofAccount);
  const fired = second.fired.map(({ declineWith, ...rule }) => ({
    ...rule,
    owner: 'account' as const,
    ...(declineWith && !first.refusal && { declineWith }),
  }));
  return { fired: [...first.fired, ...fired], refusal: first.refusal ?? second.refusal };
}

/** What a card's spends use of each velocity rule. */
export function usageOf({ rules }: RuleSet, spends: readonly Spend[], nowMs: number, timeZone: string) {
  const usage = new Map<string, Usage>();
  for (const { id, window } of rules) {
    if (window === undefined || spends.length === 0) continue;
    const startMs = windowStartMs(window, nowMs, timeZone);
    const used = spends.filter((spend) => spend.atMs >= startMs && spend.rules.includes(id));
    const minor = used.reduce((sum, spend) => sum + spend.minor, 0n);
    usage.set(id, { count: used.filter(({ counts }) => counts).length, minor });
  }
  return usage;
}

/** The ids of the velocity rules that count this transaction. */
export const velocityRules = ({ rules }: RuleSet, traits: Traits): string[] =>
  rules.filter((rule) => rule.window !== undefined && inSpendingScope(rule, traits)).map(({ id }) => id);

/** Drops the spends that no rule's window can hold any longer. */
export function liveSpends({ rules }: RuleSet, spends: readonly Spend[], nowMs: number, timeZone: string): Spend[] {
  const windows = new Map(
    rules.flatMap(({ id, window }) => (window ? [[id, openWindow(window, nowMs, timeZone)]] : [])),
  );
  return spends.filter((spend) => spend.rules.some((id) => windows.get(id)?.(spend.atMs)));
}
