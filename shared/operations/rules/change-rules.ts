import * as z from 'zod';
import { rulesCacheMs } from '../../cards/product-rules.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { type AccountRuleSet, accountRuleSetSchema } from '../../risk/rule.ts';
import type { WaitingPorts } from '../ports.ts';
import { findOwner, type OwnerName, type RuleOwner } from './rule-owner.ts';

/** A draft that runs in shadow, and what its owner had stored before the draft's rules were added to that. */
const trialSchema = z.object({
  draft: accountRuleSetSchema,
  before: accountRuleSetSchema.optional(),
  sinceMs: z.int(),
});
export type Trial = z.infer<typeof trialSchema>;

const trials = itemKind('rules-trial', trialSchema);
const trialRef = ({ kind, id }: RuleOwner) => trials.at(`rules-trial#${kind}#${id}`);

export const readTrial = (unit: UnitOfWork, owner: RuleOwner): Promise<Trial | undefined> => unit.read(trialRef(owner));

interface Change<Value> {
  /** For the audit record. */
  readonly action: string;
  readonly ruleSet: AccountRuleSet | undefined;
  /** Without one, any draft leaves the shadow. */
  readonly trial?: Trial;
  readonly value: Value;
}

export const idsOf = (ruleSet: AccountRuleSet | undefined): string[] => ruleSet?.rules.map(({ id }) => id) ?? [];

/** Makes a change to an owner's rules, and resolves once it is in force. */
export async function changeRules<Value>(
  ports: WaitingPorts,
  by: AuditStamp,
  name: OwnerName,
  plan: (owner: RuleOwner, trial: Trial | undefined) => Change<Value>,
): Promise<Value> {
  const changed = await transact(ports.table, async (unit) => {
    const owner = await findOwner(ports, unit, name);
    const { action, ruleSet, trial, value } = plan(owner, await readTrial(unit, owner));
    await owner.store(ruleSet);
    if (trial) unit.put(trialRef(owner), trial);
    else unit.delete(trialRef(owner));
    const detail = { rules: idsOf(ruleSet).join(' '), owner: owner.kind };
    writeAuditRecord(unit, { ...by, action, subject: owner.id, detail });
    return value;
  });
  // Functions cache a product's rules. After this wait, the new ones are in force everywhere.
  if (name.product !== undefined) await ports.sleep(rulesCacheMs);
  return changed;
}
