import type { ClearingOutcome } from '../model/cleared.ts';
import { asLine, lineOfType, type SettlementLine } from '../model/settlement-line.ts';
import { sumTallies, type Tallies } from '../model/tally.ts';
import { type ClearingRecord, negated, settlementOf } from './record.ts';

function lineOf({ kind, type, isReversal }: ClearingRecord): SettlementLine {
  if (kind === 'chargeback' || kind === 'second-presentment') return kind;
  if (kind !== 'presentment') return 'fees';
  return isReversal ? 'reversals' : lineOfType(type);
}

/** What a record that has been posted adds to the settlement report. `suspense` repeats a part of the other lines. */
export function postedLines(record: ClearingRecord, outcome: ClearingOutcome): Tallies {
  const { settlement, interchange } = settlementOf(record);
  return sumTallies([
    settlement ? asLine(lineOf(record), settlement) : {},
    settlement && outcome === 'suspense' ? asLine('suspense', settlement) : {},
    interchange ? asLine('interchange', negated(interchange)) : {},
  ]);
}
