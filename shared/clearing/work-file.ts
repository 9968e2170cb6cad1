import type { PanVault } from '../cards/pan-vault.ts';
import type { HostPorts } from '../cards/ports.ts';
import { sumTallies } from '../model/tally.ts';
import { readItem } from '../platform/table/item-kind.ts';
import { transact, UnitOfWork } from '../platform/table/unit-of-work.ts';
import { fileRef, type StoredFile, unfinishedFiles, unfinishedPartition, unfinishedRef } from './files.ts';
import { countOf, type Lane, laneRef, readLane, readLanes, sumOutcomes } from './lanes.ts';
import { listSales, moveHorizon } from './list-sales.ts';
import { allLanes, openPart, partRef } from './parts.ts';
import type { PostingPorts } from './ports.ts';
import { postPart } from './post-part.ts';

/** One lane of one file. Any number of copies may run at once: all but one stop at their first step. */
export interface LaneWork {
  readonly link: string;
  readonly fileId: string;
  readonly lane: number;
}

/** This is well inside a function's time-out. */
const budgetMs = 4_000;

/** No step takes as long, so the messages of a file that has not moved for this long have been lost. */
const stalledAfterMs = 45_000;

const everyLane = ({ id, link }: StoredFile): LaneWork[] => allLanes.map((lane) => ({ link, fileId: id, lane }));

/** The lanes of the files that are new, or whose work has stopped. */
export async function lanesToStart({ table, now }: HostPorts): Promise<LaneWork[]> {
  const started: LaneWork[] = [];
  for await (const item of table.query(unfinishedPartition)) {
    const { fileId } = unfinishedFiles.parse(item);
    const lanes = await transact(table, async (unit) => {
      const [job, file, progress] = await Promise.all([
        unit.read(unfinishedRef(fileId)),
        unit.read(fileRef(fileId)),
        readLanes(unit, fileId),
      ]);
      const movedAtMs = Math.max(job?.startedAtMs ?? 0, ...progress.map((lane) => lane.movedAtMs));
      if (!job || !file || (job.startedAtMs !== undefined && now() - movedAtMs < stalledAfterMs)) return [];
      unit.put(unfinishedRef(fileId), { fileId, startedAtMs: now() });
      return everyLane(file);
    });
    started.push(...lanes);
  }
  return started;
}

/** Takes the file to its next status if every lane is ready for that. Gives the lanes that then have work. */
async function advanceFile({ table, now, log }: HostPorts, fileId: string): Promise<LaneWork[]> {
  const advanced = await transact(table, async (unit): Promise<StoredFile | undefined> => {
    const [file, lanes] = await Promise.all([unit.read(fileRef(fileId)), readLanes(unit, fileId)]);
    if (file?.status === 'matching' && lanes.every(({ phase }) => phase === 'matched')) {
      unit.put(fileRef(fileId), { ...file, status: 'posting' });
      await moveHorizon(unit, file);
      return file;
    }
    if (file?.status !== 'posting' || lanes.some(({ phase }) => phase !== 'done')) return undefined;
    const outcomes = sumOutcomes(lanes.map((lane) => lane.outcomes));
    if (countOf(outcomes) !== file.records) throw new Error(`clearing file ${fileId} has lost a part of its records`);
    const done = { ...file, status: 'done', doneAtMs: now(), outcomes } as const;
    unit.put(fileRef(fileId), done);
    await unit.read(unfinishedRef(fileId));
    unit.delete(unfinishedRef(fileId));
    return done;
  });
  if (advanced?.status !== 'done') return advanced ? everyLane(advanced) : [];
  log.event('clearing-file-posted', { link: advanced.link, fileId, records: advanced.records });
  return [];
}

interface Step {
  readonly file: StoredFile;
  readonly lane: number;
  readonly untilMs: number;
  readonly vault: PanVault;
  readonly unit: UnitOfWork;
}

async function match(ports: HostPorts, step: Step, state: Lane): Promise<Lane> {
  const listed = await listSales(ports, step.vault, { ...step, from: state.listed });
  return { ...state, listed, phase: listed ? 'matching' : 'matched' };
}

async function post(ports: PostingPorts, { file, lane, untilMs, vault, unit }: Step, state: Lane): Promise<Lane> {
  const ref = partRef(file, lane, state.parts);
  const part = await unit.read(ref);
  if (!part) return { ...state, phase: 'done' };
  const records = openPart(vault, file, lane, state.parts, part.sealed);
  const done = await postPart(ports, { vault, file, untilMs }, records);
  if (!done) return state;
  unit.delete(ref);
  const [outcomes, posted] = [
    sumOutcomes([state.outcomes, done.outcomes]),
    sumTallies([state.posted ?? {}, done.posted]),
  ];
  return { ...state, parts: state.parts + 1, outcomes, posted };
}

/** Works on a lane for a few seconds, and gives the lanes that have work to do after that. */
export async function workLane(ports: PostingPorts, work: LaneWork): Promise<LaneWork[]> {
  const { fileId, lane } = work;
  const [untilMs, vault] = [ports.now() + budgetMs, await ports.vault()];
  const file = await readItem(ports.table, fileRef(fileId));
  if (!file || file.status === 'done') return [];
  const [phase, take] = file.status === 'matching' ? ['matching', match] : ['matched', post];
  do {
    const unit = new UnitOfWork(ports.table);
    const state = await readLane(unit, fileId, lane);
    if (state.phase !== phase) return advanceFile(ports, fileId);
    const next = await take(ports, { file, lane, untilMs, vault, unit }, state);
    unit.put(laneRef(fileId, lane), { ...next, movedAtMs: ports.now() });
    // A commit also fails when it is throttled, so the lane is left to another copy only if one has moved it.
    const isOurs = async () =>
      (await readLane(new UnitOfWork(ports.table), fileId, lane)).movedAtMs === state.movedAtMs;
    if (!(await unit.commit()) && !(await isOurs())) return [];
  } while (ports.now() <= untilMs);
  return [work];
}
