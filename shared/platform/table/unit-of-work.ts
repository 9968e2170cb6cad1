import type { Ref } from './item-kind.ts';
import { type Addition, type Item, type Key, keyText, type Table, type Write } from './table.ts';

const maxAttempts = 40;

/** Reads, then writes that commit together and only if what they replace is still as it was read. */
export class UnitOfWork {
  /** Set by work that turns out to race with more than its own subject's commits. See `Turns`. */
  widerSubject: string | undefined;
  readonly #table: Table;
  readonly #reads = new Map<string, Promise<Item | undefined>>();
  readonly #versions = new Map<string, number>();
  readonly #writes = new Map<string, Write>();
  readonly #lastSteps: (() => Promise<void>)[] = [];
  #batch: { keys: Key[]; items: Promise<(Item | undefined)[]> } | undefined;

  constructor(table: Table) {
    this.#table = table;
  }

  /** Reads started together share one round trip, and an item is fetched once. */
  async read<T>(ref: Ref<T>): Promise<T | undefined> {
    const id = keyText(ref.key);
    const pending = this.#reads.get(id) ?? this.#fetch(ref.key);
    this.#reads.set(id, pending);
    const item = await pending;
    this.#versions.set(id, Number(item?.version ?? 0));
    return item && ref.kind.parse(item);
  }

  /** Replaces an item that was read. One that was not read must not exist. */
  put<T>(ref: Ref<T>, value: T): void {
    const expectedVersion = this.#versionOf(ref.key);
    const item = ref.kind.toItem(ref.key, value, expectedVersion + 1);
    this.#writes.set(keyText(ref.key), { kind: 'put', item, expectedVersion });
  }

  delete({ key }: Ref<unknown>): void {
    this.#writes.set(keyText(key), { kind: 'delete', key, expectedVersion: this.#versionOf(key) });
  }

  /** Makes the commit depend on an item that it does not change. */
  check({ key }: Ref<unknown>): void {
    if (this.#writes.has(keyText(key))) return;
    this.#writes.set(keyText(key), { kind: 'check', key, expectedVersion: this.#versionOf(key) });
  }

  /**
   * Adds to numbers in place, so that writers do not conflict. Pair it with a `put`, which makes the commit idempotent.
   */
  add(addition: Omit<Addition, 'kind'>): void {
    if (this.#writes.has(keyText(addition.key))) throw new Error('a commit may write an item only once');
    this.#writes.set(keyText(addition.key), { kind: 'add', ...addition });
  }

  get hasWrites(): boolean {
    return this.#writes.size > 0;
  }

  /** Leaves a step until just before the commit, for a writer that cannot wait for reads of its own. */
  beforeCommit(step: () => Promise<void>): void {
    this.#lastSteps.push(step);
  }

  get writeCount(): number {
    return this.#writes.size;
  }

  /** The version of an item as it was read. It is 0 for one that does not exist. */
  versionOf({ key }: Ref<unknown>): number {
    return this.#versionOf(key);
  }

  /** Orders the commits that read an item. Those that only read one version come before the one that replaces it. */
  turnAt({ key }: Ref<unknown>): number {
    return 2 * this.#versionOf(key) + Number(this.#writes.get(keyText(key))?.kind === 'put');
  }

  async commit(): Promise<boolean> {
    for (const step of this.#lastSteps.splice(0)) await step();
    return this.#writes.size === 0 || this.#table.commit([...this.#writes.values()]);
  }

  #versionOf(key: Key): number {
    return this.#versions.get(keyText(key)) ?? 0;
  }

  async #fetch(key: Key): Promise<Item | undefined> {
    if (!this.#batch) {
      const keys: Key[] = [];
      const items = Promise.resolve().then(() => {
        this.#batch = undefined;
        return this.#table.get(keys);
      });
      this.#batch = { keys, items };
    }
    const index = this.#batch.keys.push(key) - 1;
    return (await this.#batch.items)[index];
  }
}

export type Work<T> = (unit: UnitOfWork, attempt: number) => Promise<T>;

/** Runs `work` and commits what it wrote. If another writer commits first, it runs again on fresh reads. */
export async function transact<T>(table: Table, given: Work<T>): Promise<T> {
  const work = table.aroundWork?.(given) ?? given;
  for (let attempt = 0; attempt < maxAttempts; attempt += 1) {
    const unit = new UnitOfWork(table);
    const value = await work(unit, attempt);
    if (await unit.commit()) return value;
    await table.backoff(attempt);
  }
  throw new Error(`a commit lost to other writers ${maxAttempts} times`);
}
