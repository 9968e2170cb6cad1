import type { Attempt } from '../../shared/decoding/attempts.ts';
import { displayFaulty } from '../../shared/decoding/display-faulty.ts';
import { displayLines } from '../../shared/dialects/engine/display.ts';
import { printable } from '../../shared/platform/printable.ts';

/** The fields of a faulty message that could be read, with notes on what was done to them. */
export function showFaulty(attempt: Attempt, { json = false, unmask = false }): { text: string; notes: string[] } {
  const { dialect, survey } = attempt;
  const { message, skipped } = survey;
  if (!message) return { text: '', notes: [] };
  const { shown, suspects } = displayFaulty(attempt, message, unmask);
  const faults = survey.faults.map((fault) => fault.message);
  return {
    text: `${json ? JSON.stringify({ ...shown, faults }, null, 2) : displayLines(dialect, shown).map(printable).join('\n')}\n`,
    notes: [
      ...(skipped === undefined ? [] : [`assumed that field ${skipped} ends where the fields after it read cleanly`]),
      ...(suspects.length > 0
        ? [`card data may have strayed into field ${suspects.join(', ')}, which only --unmask shows`]
        : []),
    ],
  };
}
