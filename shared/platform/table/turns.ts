import type { Table } from './table.ts';
import { transact, UnitOfWork, type Work } from './unit-of-work.ts';

/**
 * Commits race freely at first. Those that lose then take turns within this process, since n writers that keep racing
 * for one card need about n² tries.
 */
export class Turns {
  readonly #table: Table;
  readonly #lastInLine = new Map<string, Promise<unknown>>();

  constructor(table: Table) {
    this.#table = table;
  }

  async transact<T>(given: string, work: Work<T>): Promise<T> {
    let subject = given;
    // Only `transact` applies `aroundWork`.
    if (!this.#lastInLine.has(subject) && !this.#table.aroundWork) {
      const unit = new UnitOfWork(this.#table);
      const value = await work(unit, 0);
      if (await unit.commit()) return value;
      subject = unit.widerSubject ?? given;
    }
    const before = this.#lastInLine.get(subject) ?? Promise.resolve();
    const turn = before.then(() => transact(this.#table, (unit, attempt) => work(unit, attempt + 1)));
    const done = turn.catch(() => undefined);
    this.#lastInLine.set(subject, done);
    await done;
    if (this.#lastInLine.get(subject) === done) this.#lastInLine.delete(subject);
    return turn;
  }
}
