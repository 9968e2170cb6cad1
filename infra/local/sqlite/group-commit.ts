import { closeSync, fdatasync, openSync } from 'node:fs';
import type { DatabaseSync } from 'node:sqlite';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { isBusy } from './busy.ts';
import { readPatienceMs } from './database.ts';

/**
 * Runs a transaction, and resolves once it is on disk. `plan` only reads, and gives the step that writes. A plan that
 * throws fails alone. A write that throws, as on a full disk, fails its whole group: to undo it alone would take a
 * savepoint, which copies every page that is changed under it.
 */
export type Commit = <T>(plan: () => () => T) => Promise<T>;

interface Job {
  /** Does the work, and gives the way to answer it. */
  run(): () => void;
  reject(error: unknown): void;
}

const lockPatienceMs = 10_000;

// SQLite's own wait for a lock would stop the event loop.
function tryToBegin(database: DatabaseSync): boolean {
  try {
    database.exec('PRAGMA busy_timeout = 0; BEGIN IMMEDIATE');
    return true;
  } catch (error) {
    if (isBusy(error)) return false;
    throw error;
  } finally {
    database.exec(`PRAGMA busy_timeout = ${readPatienceMs}`);
  }
}

const flush = promisify(fdatasync);

// SQLite takes no lock on the log, so closing it here releases none. Only the flush is left to another thread, since
// each step there waits for a turn of a busy event loop.
async function flushLog(database: DatabaseSync): Promise<void> {
  const log = openSync(`${database.location()}-wal`, 'r+');
  await flush(log).finally(() => closeSync(log));
}

/** Commits that are asked for together share one turn at the write lock and one flush of the disk. */
export function groupCommit(database: DatabaseSync): Commit {
  let waiting: Job[] = [];

  // Nothing is awaited between taking the lock and giving it up, so no read sees what is not yet committed.
  async function commitGroup(group: readonly Job[]): Promise<void> {
    await setImmediate();
    const untilMs = performance.now() + lockPatienceMs;
    try {
      while (!tryToBegin(database)) {
        if (performance.now() > untilMs) throw new Error(`another process keeps ${database.location()} locked`);
        await setTimeout(1);
      }
    } finally {
      waiting = [];
    }
    return commitLocked(group);
  }

  async function commitLocked(group: readonly Job[]): Promise<void> {
    try {
      const answers = group.map((job) => job.run());
      database.exec('COMMIT');
      await flushLog(database);
      for (const answer of answers) answer();
    } catch (error) {
      if (database.isTransaction) database.exec('ROLLBACK');
      throw error;
    }
  }

  return (plan) =>
    new Promise((resolve, reject) => {
      function run(): () => void {
        let write: ReturnType<typeof plan>;
        try {
          write = plan();
        } catch (error) {
          // Some of SQLite's errors undo the whole group.
          if (!database.isTransaction) throw error;
          return () => reject(error);
        }
        const value = write();
        return () => resolve(value);
      }
      const group = waiting;
      if (group.push({ run, reject }) > 1) return;
      commitGroup(group).catch((error: unknown) => {
        for (const job of group) job.reject(error);
      });
    });
}
