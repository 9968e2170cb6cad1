import * as z from 'zod';
import { entriesAcross } from '../../ledger/journal-span.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { itemKind, readItem } from '../../platform/table/item-kind.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountRuleSetSchema, ownerKindSchema } from '../../risk/rule.ts';
import { windowStartMs } from '../../risk/window.ts';
import { isStepFull, type Job, jobKind, type Step } from '../jobs/job-kind.ts';
import type { JobPorts } from '../ports.ts';
import { inCommitOrder, positionSchema } from './commit-order.ts';
import { Replay } from './replay-entry.ts';
import { emptyReport, reportSchema } from './report.ts';
import { type Draft, type Level, subjectFinder } from './subjects.ts';

const stateSchema = z.object({
  owner: z.object({ kind: ownerKindSchema, id: z.string() }),
  fromMs: z.int(),
  toMs: z.int(),
  /** Where the replay begins, so that the counters are full by `fromMs`. Absent if they are to start empty. */
  warmUpFromMs: z.int().optional(),
  /** It begins again, under the next number, on meeting a rule that needs a longer warm-up. */
  round: z.int(),
  position: positionSchema,
  report: reportSchema,
});
export type Backtest = z.infer<typeof stateSchema>;

// The draft may be large, and the job's own item is written at every step.
const drafts = itemKind('backtest-draft', z.object({ ruleSet: accountRuleSetSchema }));
export const draftRef = (id: string) => drafts.at(`backtest-draft#${id}`);

/** The earliest moment whose spends these rules count at `atMs`. */
export const reachOf = ({ ruleSet, timeZone }: Omit<Level, 'name'>, atMs: number): number =>
  Math.min(atMs, ...ruleSet.rules.flatMap(({ window }) => (window ? windowStartMs(window, atMs, timeZone) : [])));

export function beginning(
  { owner, ruleSet }: Draft,
  span: Pick<Backtest, 'fromMs' | 'toMs' | 'warmUpFromMs' | 'round'>,
): Backtest {
  const after = new Date(Math.max(span.warmUpFromMs ?? span.fromMs, 0)).toISOString();
  const names = ruleSet.rules.map(({ id }) => ({ id, owner: owner.kind === 'account' ? owner.kind : undefined }));
  return { ...span, owner, position: { after, early: [] }, report: emptyReport(names) };
}

const entriesAtOnce = 100;
/** A step ends after so many groups even if it has written little, so that its progress is stored. */
const groupsPerStep = 10;

/** Replays to the end of the span, or gives the state from which to begin again. */
async function* round(
  ports: JobPorts,
  id: string,
  draft: Draft,
  from: Backtest,
): AsyncGenerator<Step<Backtest>, Backtest | undefined> {
  const { table, config } = ports;
  const state = structuredClone(from);
  const { fromMs, toMs, warmUpFromMs } = state;
  const findSubject = await subjectFinder(ports, draft);
  const newReplay = () => new Replay(table, new UnitOfWork(table), { id, round: state.round, fromMs }, state.report);
  const byTime = entriesAcross(table, Object.keys(config.links), state.position.after, toMs);
  let [replay, lookUp, groups] = [newReplay(), new UnitOfWork(table), 0];

  for await (const group of inGroups(inCommitOrder(byTime, state.position), entriesAtOnce)) {
    const subjects = await Promise.all(group.map(({ entry }) => findSubject(lookUp, entry)));
    const openFrom = (index: number) =>
      Promise.all(subjects.slice(index, index + 40).map((each) => each && replay.open(each)));
    for (const [index, { entry, position }] of group.entries()) {
      const subject = subjects[index];
      if (index % 40 === 0 || replay.unit.writeCount === 0) await openFrom(index);
      if (subject?.isOwned && warmUpFromMs !== undefined && entry.atMs >= fromMs) {
        const reachMs = Math.min(reachOf(subject.ofCard, fromMs), reachOf(subject.ofAccount, fromMs));
        if (reachMs < warmUpFromMs)
          return beginning(draft, { fromMs, toMs, warmUpFromMs: reachMs, round: state.round + 1 });
      }
      if (subject) await replay.take(entry, subject);
      state.position = position;
      if (!isStepFull(replay.unit)) continue;
      yield { unit: replay.unit, state };
      replay = newReplay();
    }
    groups += 1;
    if (groups % groupsPerStep > 0) continue;
    yield { unit: replay.unit, state };
    [replay, lookUp] = [newReplay(), new UnitOfWork(table)];
  }
  yield { unit: replay.unit, state, isLast: true };
  return undefined;
}

async function* steps(ports: JobPorts, { id, state: stored }: Job<Backtest>): AsyncIterable<Step<Backtest>> {
  const ruleSet = (await readItem(ports.table, draftRef(id)))?.ruleSet;
  if (!ruleSet) throw new Error(`backtest ${id} has no draft`);
  const draft = { owner: stored.owner, ruleSet };
  for (let state = yield* round(ports, id, draft, stored); state; state = yield* round(ports, id, draft, state)) {
    yield { unit: new UnitOfWork(ports.table), state };
  }
}

export const backtestJobs = jobKind('backtest', stateSchema, steps);
