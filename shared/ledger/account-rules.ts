import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { velocityRules } from '../risk/assess.ts';
import { type AccountRuleSet, accountRuleSetSchema } from '../risk/rule.ts';
import type { VelocityPlace } from '../risk/spend-log.ts';
import { Velocity } from '../risk/velocity.ts';
import type { Account } from './rules/account.ts';
import type { AccountRules } from './rules/apply-rules.ts';
import type { Cardholder, Decision } from './rules/approval.ts';
import { spentMinor } from './rules/replacement-amount.ts';
import type { Transaction } from './rules/transaction.ts';

// An account's rules have an item of their own, since every purchase rewrites the account's and pays for its size.
const accountRules = itemKind('account-rules', z.object({ ruleSet: accountRuleSetSchema }));
export const accountRulesRef = (accountId: string) => accountRules.at(`account-rules#${accountId}`);

export const accountVelocity = (accountId: string): VelocityPlace => ({
  partition: `velocity#account#${accountId}`,
  prefix: '',
});

export const readAccountRuleSet = async (unit: UnitOfWork, account: Account): Promise<AccountRuleSet | undefined> =>
  account.hasRules ? (await unit.read(accountRulesRef(account.id)))?.ruleSet : undefined;

/** An account's rules, and how much of their limits is used now. Nothing is read for an account that has none. */
export async function readAccountRules(
  { table, now }: { readonly table: Table; readonly now: () => number },
  unit: UnitOfWork,
  account: Account,
): Promise<AccountRules | undefined> {
  if (!account.hasRules) return undefined;
  const [ruleSet, velocity] = await Promise.all([
    readAccountRuleSet(unit, account),
    Velocity.of(unit, accountVelocity(account.id)),
  ]);
  if (!ruleSet) return undefined;
  if (ruleSet.rules.some(({ window }) => window)) unit.widerSubject = accountVelocity(account.id).partition;
  const nowMs = now();
  await velocity.slide(table, ruleSet.rules, nowMs, ruleSet.timeZone ?? 'UTC');
  return { ruleSet, usage: velocity.usage, nowMs };
}

/** Adds an approval to the counters of its account's rules. */
export async function countOnAccount(unit: UnitOfWork, holder: Cardholder | undefined, id: string, decision: Decision) {
  const { terms, atMs } = decision.record;
  if (!holder?.accountRules || !terms?.countedOnAccount || !decision.inputs) return;
  const { traits, spend } = decision.inputs;
  const rules = velocityRules(holder.accountRules.ruleSet, traits);
  const velocity = await Velocity.of(unit, accountVelocity(holder.account.id));
  velocity.add({ id, atMs, minor: terms.spentMinor, counts: spend.counts, rules });
}

/** The account whose counters hold this transaction, if there is one. */
export const countingAccount = ({ decision }: Transaction): string | undefined =>
  decision?.terms?.countedOnAccount && decision.terms.accountId;

/** Brings the accounts' counters in line with what stands of these transactions. */
export async function recountOnAccounts(unit: UnitOfWork, transactions: readonly Transaction[]): Promise<void> {
  for (const transaction of transactions) {
    const [accountId, atMs] = [countingAccount(transaction), transaction.decision?.atMs];
    if (accountId === undefined || atMs === undefined) continue;
    const velocity = await Velocity.of(unit, accountVelocity(accountId));
    await velocity.restate({ id: transaction.id, atMs }, spentMinor(transaction));
  }
}
