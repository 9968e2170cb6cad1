import { productOf } from '../../cards/card.ts';
import { readAccountRules } from '../../ledger/account-rules.ts';
import { atLeastZero } from '../../model/money.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { type RulesInUse, usageOf } from '../../risk/assess.ts';
import { unused } from '../../risk/counter.ts';
import { limitMinor } from '../../risk/match.ts';
import type { OwnerKind, Rule } from '../../risk/rule.ts';
import { windowEndMs, windowStartMs } from '../../risk/window.ts';
import { findAccount } from '../accounts/find-account.ts';
import { operation } from '../operation.ts';
import { findOwner, inForceWith, ownerSchema } from './rule-owner.ts';

interface Moment {
  readonly nowMs: number;
  readonly timeZone: string;
  readonly currency: string;
}

function limitsOf({ ruleSet, usage }: RulesInUse, ownerOf: (rule: Rule) => OwnerKind, moment: Moment) {
  const { nowMs, timeZone, currency } = moment;
  return ruleSet.rules.flatMap((rule) => {
    const { id, window, maxCount, maxTotal, shadow = false } = rule;
    if (window === undefined) return [];
    const { count, minor } = usage.get(id) ?? unused;
    // A limit with no figure for the currency lets nothing through.
    const mostMinor = maxTotal === undefined ? undefined : (limitMinor(maxTotal, currency) ?? 0n);
    return {
      rule: id,
      owner: ownerOf(rule),
      shadow,
      window,
      sinceMs: windowStartMs(window, nowMs, timeZone),
      resetsAtMs: windowEndMs(window, nowMs, timeZone),
      usedCount: count,
      maxCount,
      remainingCount: maxCount === undefined ? undefined : Math.max(maxCount - count, 0),
      usedMinor: minor,
      maxMinor: mostMinor,
      remainingMinor: mostMinor === undefined ? undefined : atLeastZero(mostMinor - minor),
    };
  });
}

/** Says how much of each velocity limit is used. A card's are its product's, its own and its default account's. */
export const showUsage = operation(ownerSchema.omit({ product: true }), async (ports, _by, name) => {
  const unit = new UnitOfWork(ports.table);
  const owner = await findOwner(ports, unit, name);
  const { card } = owner;
  const account = await findAccount(unit, await ports.vault(), card?.accountId ?? owner.id);
  const ofAccount = await readAccountRules(ports, unit, account);
  const moment = { nowMs: ofAccount?.nowMs ?? ports.now(), currency: account.currency };
  const limits = ofAccount
    ? limitsOf(ofAccount, () => 'account', { ...moment, timeZone: ofAccount.ruleSet.timeZone ?? 'UTC' })
    : [];
  if (card) {
    const [ruleSet, { timeZone }] = [inForceWith(owner, owner.stored), productOf(ports.config, card)];
    const usage = usageOf(ruleSet, card.spends, moment.nowMs, timeZone);
    const ownerOf = (rule: Rule) => (card.rules?.rules.includes(rule) ? 'card' : 'product');
    limits.unshift(...limitsOf({ ruleSet, usage }, ownerOf, { ...moment, timeZone }));
  }
  return { accountId: account.id, currency: account.currency, limits };
});
