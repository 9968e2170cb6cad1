import { conflict, invalid, notFound } from '../../platform/refusal.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountRuleSetSchema, mostRules } from '../../risk/rule.ts';
import { mostRuleBytes, ruleBytes } from '../../risk/rule-size.ts';
import { inShadow } from '../../risk/shadow.ts';
import { operation } from '../operation.ts';
import type { WaitingPorts } from '../ports.ts';
import { changeRules, idsOf, readTrial, type Trial } from './change-rules.ts';
import { checkedFor } from './check-rules.ts';
import { findOwner, inForceWith, ownerSchema, type RuleOwner } from './rule-owner.ts';

const noDraft = 'no draft runs in shadow';

const shadowsOf = (owner: RuleOwner, { draft, before }: Trial) =>
  inShadow(inForceWith(owner, before).rules, draft.rules);

const shown = (owner: RuleOwner, trial: Trial) => ({
  draft: trial.draft,
  sinceMs: trial.sinceMs,
  /** The ids under which decisions record the draft's new and changed rules. */
  shadowRules: idsOf({ rules: shadowsOf(owner, trial) }),
});

/** Runs a draft beside the rules in force. Decisions record its rules as they fire, and none is enforced. */
export const shadowRules = operation(
  ownerSchema.extend({ ruleSet: accountRuleSetSchema }),
  (ports: WaitingPorts, by, { ruleSet: given, ...name }) =>
    changeRules(ports, by, name, (owner, earlier) => {
      const draft = checkedFor(ports.config, owner.kind, given);
      const trial = { draft, before: earlier ? earlier.before : owner.stored, sinceMs: by.atMs };
      const own = trial.before ?? owner.fallback;
      const rules = [...(own?.rules ?? []), ...shadowsOf(owner, trial)];
      if (rules.length > mostRules || ruleBytes(draft) + ruleBytes(own) > mostRuleBytes[owner.kind] - 2_000) {
        throw invalid('rules-too-large', 'the rules in force and the draft are too large to run side by side', {
          property: 'ruleSet',
        });
      }
      // A score needs a threshold. The draft's is taken only where no rule in force has a score.
      const needsThreshold = rules.some(({ score }) => score !== undefined);
      const threshold = needsThreshold ? (inForceWith(owner, own).threshold ?? draft.threshold) : own?.threshold;
      const timeZone = own?.timeZone ?? draft.timeZone;
      const ruleSet = { threshold, rules, ...(timeZone && { timeZone }) };
      return { action: 'rules shadow', ruleSet, trial, value: shown(owner, trial) };
    }),
);

export const showShadow = operation(ownerSchema, async (ports, _by, name) => {
  const unit = new UnitOfWork(ports.table);
  const owner = await findOwner(ports, unit, name);
  const trial = await readTrial(unit, owner);
  if (!trial) throw notFound('draft-not-found', noDraft);
  return shown(owner, trial);
});

const endingShadow = (action: string, kept: 'draft' | 'before') =>
  operation(ownerSchema, (ports: WaitingPorts, by, name) =>
    changeRules(ports, by, name, ({ fallback }, trial) => {
      if (!trial) throw conflict('no-draft', noDraft);
      return { action, ruleSet: trial[kept], value: trial[kept] ?? fallback ?? { rules: [] } };
    }),
  );

/** Puts the draft that runs in shadow in force. */
export const promoteRules = endingShadow('rules promote', 'draft');

/** Drops the draft, and leaves the rules as they were before it. */
export const withdrawRules = endingShadow('rules withdraw', 'before');
