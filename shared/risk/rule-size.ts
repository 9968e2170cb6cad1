import type { RuleSet } from './rule.ts';

/**
 * DynamoDB's item takes 409,600 bytes. A product's or an account's rules have one to themselves. A card's share theirs with its velocity
 * counters, which may grow to about 300,000.
 */
export const mostRuleBytes = { card: 64_000, account: 408_000, product: 408_000 } as const;

/** What a set takes in an item. JSON without its quotation marks is that to within a few bytes a rule. */
export const ruleBytes = (ruleSet: RuleSet | undefined): number =>
  ruleSet ? Buffer.byteLength(JSON.stringify(ruleSet).replaceAll('"', '')) : 0;
