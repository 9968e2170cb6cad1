import { randomBytes } from 'node:crypto';
import type { Table } from '../shared/platform/table/table.ts';
import { transact, UnitOfWork, type Work } from '../shared/platform/table/unit-of-work.ts';
import type { IdempotencyRecord } from './idempotency-record.ts';
import { problem } from './problem.ts';
import { type Reply, replySchema } from './reply.ts';

// A request with an Idempotency-Key is recorded twice. The operation's own commit stores what its `transact` returned,
// on condition that there is no record yet. Then the reply replaces that. A copy that finds a reply sends it. A copy
// that finds only the commit runs the route again, and its `transact` gives the stored result and does no work.

class AlreadyAnswered extends Error {}

/**
 * The table for one run of a route. Each `transact` is a step, and the first that writes carries the record. Steps after
 * it run as usual, so work of many commits must be resumable. `state.commitId` names the commit that the run made or
 * replayed.
 */
function recordingTable(table: Table, record: IdempotencyRecord) {
  const state = { commitId: randomBytes(12).toString('base64url') };
  const readOnlyResults = new Map<number, { result: unknown }>();
  let steps = 0;

  function aroundWork<T>(work: Work<T>): Work<T> {
    const step = steps++;
    return async (unit, attempt) => {
      const stored = await record.read(unit);
      if (stored?.reply !== undefined) throw new AlreadyAnswered();
      if (stored?.commit) {
        const earlier: { result: T } | undefined = record.open(stored.commit.results).get(step);
        if (step === stored.commit.step) state.commitId = stored.commit.id;
        return earlier ? earlier.result : work(unit, attempt);
      }
      const result = await work(unit, attempt);
      if (unit.hasWrites) {
        const results = record.seal(new Map(readOnlyResults).set(step, { result }));
        record.write(unit, { commit: { id: state.commitId, step, results } });
      } else readOnlyResults.set(step, { result });
      return result;
    };
  }

  return { state, table: { ...table, aroundWork } };
}

export interface Answer {
  readonly reply: Reply;
  /** The reply was first made for another copy of the request. */
  readonly isReplay: boolean;
}

/** Runs a request so that all its copies together act once, and all get the same reply. */
export async function answerOnce(
  table: Table,
  record: IdempotencyRecord,
  run: (table: Table) => Promise<Reply>,
): Promise<Answer> {
  const replayOf = (sealed: string) => ({ reply: replySchema.parse(record.open(sealed)), isReplay: true });

  async function attempt(): Promise<Answer | undefined> {
    const before = await record.read(new UnitOfWork(table));
    if (before?.reply !== undefined) return replayOf(before.reply);
    const recording = recordingTable(table, record);
    const reply = await run(recording.table).catch((error: unknown) => {
      if (!(error instanceof AlreadyAnswered)) throw error;
    });
    return transact(table, async (unit) => {
      const stored = await record.read(unit);
      if (stored?.reply !== undefined) return replayOf(stored.reply);
      // Another copy committed meanwhile. This run may have been refused for that very reason.
      if (!reply || (stored?.commit && stored.commit.id !== recording.state.commitId)) return undefined;
      // Bad input has done nothing, so the key stays free for the corrected request.
      if (stored || reply.status !== 400) record.write(unit, { reply: record.seal(reply) });
      return { reply, isReplay: before !== undefined };
    });
  }

  const answer = (await attempt()) ?? (await attempt());
  const detail = 'this request was carried out, but its reply was lost and cannot be made again: read the resource';
  return answer ?? { reply: problem(409, 'already-carried-out', detail), isReplay: true };
}

/** For a reply that holds card data, and so is never stored: only other contents under the same key are refused. */
export const claimKey = (table: Table, record: IdempotencyRecord): Promise<void> =>
  transact(table, async (unit) => {
    if (!(await record.read(unit))) record.write(unit, {});
  });
