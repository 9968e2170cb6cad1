import { isDeepStrictEqual } from 'node:util';
import type { Rule } from './rule.ts';

/** The table keeps neither the order of a rule's properties nor those that are undefined. */
const plain = (rule: Rule | undefined): unknown => rule && JSON.parse(JSON.stringify(rule));

/** An id has at most 40 characters. */
function freeId(id: string, taken: ReadonlySet<string>): string {
  let candidate = id;
  for (let count = 1; taken.has(candidate); count += 1) {
    const suffix = count === 1 ? '-draft' : `-draft-${count}`;
    candidate = id.slice(0, 40 - suffix.length) + suffix;
  }
  return candidate;
}

/**
 * The draft's new and changed rules, as shadow rules. A changed one gets an id of its own, so that the rule in force
 * stays. A new one keeps its id, so that its counter goes on once it is promoted.
 */
export function inShadow(inForce: readonly Rule[], draft: readonly Rule[]): Rule[] {
  const byId = new Map(inForce.map((rule) => [rule.id, rule]));
  const taken = new Set([...byId.keys(), ...draft.map(({ id }) => id)]);
  return draft
    .filter((rule) => !isDeepStrictEqual(plain(rule), plain(byId.get(rule.id))))
    .map((rule) => {
      const id = byId.has(rule.id) ? freeId(rule.id, taken) : rule.id;
      taken.add(id);
      return { ...rule, id, shadow: true };
    });
}
