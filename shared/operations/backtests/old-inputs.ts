import type { JournalEntry } from '../../ledger/rules/journal-entry.ts';
import type { StoredInputs } from '../../ledger/rules/rule-inputs.ts';
import { approves, type Result } from '../../model/result.ts';
import type { Match, Rule } from '../../risk/rule.ts';

// Version 0.1.0 stored no inputs. Its entries are replayed only where they show all that the rules ask.

const pastRules: readonly Result[] = ['insufficient-funds', 'refused-by-rule', 'amount-limit', 'count-limit'];

const shownParts: readonly string[] = ['types', 'mcc', 'merchants', 'countries', 'channels', 'currencies'];

/** A stripe read may have been a fallback. */
const isShown = (match: Match | undefined, { acceptor }: JournalEntry): boolean =>
  Object.keys(match ?? {}).every(
    (part) => shownParts.includes(part) || (part === 'entryModes' && acceptor?.entryMode !== 'stripe'),
  );

/** A whole sale that moved its own amount, so that no conversion, fee or other message is hidden in it. */
function isPlain({ result, follows, amount, movements: [movement, ...others] }: JournalEntry): boolean {
  if (result !== 'approved' || follows?.length || !amount || !movement || others.length > 0) return false;
  return movement.currency === amount.currency && [amount.minor, -amount.minor].includes(movement.availableMinor);
}

/** Undefined if the entry lacks something that these rules ask. */
export function oldInputs(entry: JournalEntry, rules: readonly Rule[]): StoredInputs | undefined {
  if (entry.result && !approves(entry.result) && !pastRules.includes(entry.result)) return { untried: true };
  const canTell = ({ when, unless, window }: Rule) => !window && isShown(when, entry) && isShown(unless, entry);
  return isPlain(entry) && rules.every(canTell) ? {} : undefined;
}
