import { itemKind } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type LoggedSpend, loggedSpendSchema } from './counter.ts';

/** Where the counters and the spends of one card or account are stored. */
export interface VelocityPlace {
  readonly partition: string;
  /** Starts their sort keys, so that a partition can hold several. */
  readonly prefix: string;
}

/** A transaction, and the time of its decision. */
export interface SpendName {
  readonly id: string;
  readonly atMs: number;
}

const spends = itemKind('spend', loggedSpendSchema);

/** Spends in the order of their time, an item each. It shows what its unit of work has yet to commit, too. */
export class SpendLog {
  readonly #unit: UnitOfWork;
  readonly #partition: string;
  readonly #prefix: string;
  readonly #written = new Map<string, LoggedSpend>();

  constructor(unit: UnitOfWork, { partition, prefix }: VelocityPlace) {
    this.#unit = unit;
    this.#partition = partition;
    this.#prefix = `${prefix}spend#`;
  }

  async read(name: SpendName): Promise<LoggedSpend | undefined> {
    const ref = this.#ref(name);
    return this.#written.get(ref.key.sk) ?? this.#unit.read(ref);
  }

  write(id: string, spend: LoggedSpend): void {
    const ref = this.#ref({ id, atMs: spend.atMs });
    this.#written.set(ref.key.sk, spend);
    this.#unit.put(ref, spend);
  }

  /** Visits the spends from `fromMs` up to `beforeMs`. Gives the time of the next one, if there is one. */
  async visit(table: Table, fromMs: number, beforeMs: number, visit: (spend: LoggedSpend) => void): Promise<number> {
    let nextMs = Number.POSITIVE_INFINITY;
    const take = (spend: LoggedSpend) => {
      if (spend.atMs >= beforeMs) nextMs = Math.min(nextMs, spend.atMs);
      else if (spend.atMs >= fromMs) visit(spend);
    };
    for (const spend of this.#written.values()) take(spend);
    for await (const item of this.#stored(table, fromMs)) {
      const spend = spends.parse(item);
      if (!this.#written.has(item.sk)) take(spend);
      if (spend.atMs >= beforeMs) break;
    }
    return nextMs;
  }

  /** Most visits end within a few spends, so the first pages are small. */
  async *#stored(table: Table, fromMs: number) {
    const { pk, sk } = this.#ref({ id: '', atMs: fromMs }).key;
    let after = sk;
    for (let pageSize = 16; ; pageSize = Math.min(pageSize * 16, 4_096)) {
      let left = pageSize;
      for await (const item of table.query(pk, { prefix: this.#prefix, after, pageSize })) {
        yield item;
        after = item.sk;
        left -= 1;
        if (left === 0) break;
      }
      if (left > 0) return;
    }
  }

  #ref({ id, atMs }: SpendName) {
    return spends.at(this.#partition, `${this.#prefix}${new Date(atMs).toISOString()}#${id}`);
  }
}
