import type { PanVault } from '../cards/pan-vault.ts';
import type { ClearingOutcome } from '../model/cleared.ts';
import { sumTallies, type Tallies } from '../model/tally.ts';
import { transact } from '../platform/table/unit-of-work.ts';
import type { OutcomeCounts, StoredFile } from './files.ts';
import type { PlacedRecord } from './parts.ts';
import type { PostingPorts } from './ports.ts';
import { postRecord } from './post-record.ts';
import { postedLines } from './posted-lines.ts';
import { resultRef, results } from './results.ts';

/**
 * Posts the records that have no result yet, each in a commit with its result. Undefined if time ran out before the last.
 */
export async function postPart(
  ports: PostingPorts,
  { vault, file, untilMs }: { vault: PanVault; file: StoredFile; untilMs: number },
  records: readonly PlacedRecord[],
): Promise<{ outcomes: OutcomeCounts; posted: Tallies } | undefined> {
  const outcomes: OutcomeCounts = {};
  const lines: Tallies[] = [];
  const count = ({ record }: PlacedRecord, outcome: ClearingOutcome) => {
    lines.push(postedLines(record, outcome));
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  };
  const earlier = await ports.table.get(records.map(({ position }) => resultRef(file.id, position).key));
  for (const [index, placed] of records.entries()) {
    const item = earlier[index];
    if (item) count(placed, results.parse(item).outcome);
  }

  const postOnce = ({ position, record }: PlacedRecord) =>
    transact(ports.table, async (unit, attempt) => {
      // Without this read, the first attempt commits only if there is still no result.
      const stored = attempt > 0 ? await unit.read(resultRef(file.id, position)) : undefined;
      return stored?.outcome ?? postRecord(ports, { unit, vault, file, position }, record);
    });

  async function postInOrder(ofCard: readonly PlacedRecord[]): Promise<boolean> {
    for (const [index, placed] of ofCard.entries()) {
      if (index > 0 && ports.now() > untilMs) return false;
      count(placed, await ports.inTurn(() => postOnce(placed)));
    }
    return true;
  }

  const left = records.filter((_, index) => !earlier[index]);
  const byCard = Map.groupBy(left, ({ position, record }) => record.pan ?? position);
  // One card's fault must not leave the others' commits running after this invocation has ended.
  const ended = await Promise.allSettled([...byCard.values()].map(postInOrder));
  for (const each of ended) if (each.status === 'rejected') throw each.reason;
  return ended.every((each) => each.status === 'fulfilled' && each.value)
    ? { outcomes, posted: sumTallies(lines) }
    : undefined;
}
