import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { type AccountRuleSet, accountRuleSetSchema } from '../../risk/rule.ts';
import { operation } from '../operation.ts';
import type { WaitingPorts } from '../ports.ts';
import { changeRules, idsOf, readTrial } from './change-rules.ts';
import { checkedFor } from './check-rules.ts';
import { findOwner, inForceWith, ownerSchema } from './rule-owner.ts';

/** Gives the rules in force: for a card, its own merged with its product's. */
export const showRules = operation(ownerSchema, async (ports, _by, name) => {
  const owner = await findOwner(ports, new UnitOfWork(ports.table), name);
  return inForceWith(owner, owner.stored);
});

/** Gives the rules as they were set, without a card's product's and without a draft that runs in shadow. */
export const showOwnRules = operation(ownerSchema, async (ports, _by, name): Promise<AccountRuleSet> => {
  const unit = new UnitOfWork(ports.table);
  const owner = await findOwner(ports, unit, name);
  const trial = await readTrial(unit, owner);
  return (trial ? trial.before : owner.stored) ?? owner.fallback ?? { rules: [] };
});

export const setRules = operation(
  ownerSchema.extend({ ruleSet: accountRuleSetSchema }),
  (ports: WaitingPorts, by, { ruleSet, ...name }) =>
    changeRules(ports, by, name, ({ kind, id }) => ({
      action: 'rules set',
      ruleSet: checkedFor(ports.config, kind, ruleSet),
      value: { subject: name.product ?? id, rules: idsOf(ruleSet) },
    })),
);

/** A product goes back to the rules of the configuration, a card to those of its product, and an account to none. */
export const clearRules = operation(ownerSchema, (ports: WaitingPorts, by, name) =>
  changeRules(ports, by, name, ({ id }) => ({
    action: 'rules clear',
    ruleSet: undefined,
    value: { subject: name.product ?? id, rules: idsOf(undefined) },
  })),
);
