import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { itemKind, type Ref } from '../platform/table/item-kind.ts';
import { keyText, type Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type Counter, counterSchema, type Usage, withSpend } from './counter.ts';
import type { Rule } from './rule.ts';
import type { Spend } from './spend.ts';
import { SpendLog, type SpendName, type VelocityPlace } from './spend-log.ts';
import { windowStartMs } from './window.ts';

const headSchema = z.object({ counters: z.array(counterSchema), serials: z.int() });
type Head = z.infer<typeof headSchema>;
const heads = itemKind('counters', headSchema);

export const countersRef = ({ partition, prefix }: VelocityPlace) => heads.at(partition, `${prefix}counters`);

const opened = new WeakMap<UnitOfWork, Map<string, Promise<Velocity>>>();

/**
 * Velocity counters of which no item grows with history. One item has a running sum for each rule, and each spend has
 * an item of its own, which is read again when it is given back or slides out of a window. Every change rewrites the
 * sums on condition that they are as they were read, which makes them exact under races.
 */
export class Velocity {
  readonly #unit: UnitOfWork;
  readonly #ref: Ref<Head>;
  readonly #log: SpendLog;
  #head: Head;

  private constructor(unit: UnitOfWork, place: VelocityPlace, head: Head = { counters: [], serials: 0 }) {
    this.#unit = unit;
    this.#ref = countersRef(place);
    this.#log = new SpendLog(unit, place);
    this.#head = head;
  }

  /** All who ask within one unit of work share one, and so see each other's changes. */
  static of(unit: UnitOfWork, place: VelocityPlace): Promise<Velocity> {
    const ref = countersRef(place);
    const ofUnit = opened.get(unit) ?? new Map<string, Promise<Velocity>>();
    const velocity = ofUnit.get(keyText(ref.key)) ?? unit.read(ref).then((head) => new Velocity(unit, place, head));
    opened.set(unit, ofUnit.set(keyText(ref.key), velocity));
    return velocity;
  }

  /** By rule. Call `slide` first. */
  get usage(): ReadonlyMap<string, Usage> {
    return new Map(this.#head.counters.map(({ rule, count, minor }) => [rule, { count, minor }]));
  }

  /** Ends the counters of the rules that are not among these. */
  keepOnly(rules: readonly Rule[]): void {
    const isKept = ({ rule }: Counter) => rules.some(({ id, window }) => id === rule && window !== undefined);
    this.#update(this.#head.counters.filter(isKept));
  }

  /** Takes off what has left the rules' windows. It reads the log only where a part of a window has gone. */
  async slide(table: Table, rules: readonly Rule[], nowMs: number, timeZone: string): Promise<void> {
    const windows = new Map(rules.map(({ id, window }) => [id, window]));
    const byWindow = Map.groupBy(this.#head.counters, ({ rule }) => windows.get(rule));
    const slid = await Promise.all(
      [...byWindow].map(([window, counters]) =>
        window === undefined ? counters : this.#slideTo(table, counters, windowStartMs(window, nowMs, timeZone)),
      ),
    );
    this.#update(slid.flat().sort((a, b) => a.serial - b.serial));
  }

  add({ id, atMs, minor, counts, rules }: Spend): void {
    if (rules.length === 0) return;
    const { counters, serials } = this.#head;
    const started = rules
      .filter((rule) => !counters.some((counter) => counter.rule === rule))
      .map((rule, index) => ({ rule, serial: serials + index, count: 0, minor: 0n }));
    const all = [...counters, ...started.map((each) => ({ ...each, fromMs: 0, oldestMs: atMs, newestMs: atMs }))];
    const named = all.flatMap(({ rule, serial }) => (rules.includes(rule) ? serial : []));
    const spend = { atMs, minor, counts, serials: named };
    this.#log.write(id, spend);
    this.#write({ counters: all.map((each) => withSpend(each, spend, 1)), serials: serials + started.length });
  }

  /** Makes a spend stand at `minor`. Without that it is fully reversed, and gives back its count too. */
  async restate(name: SpendName, minor: bigint | undefined): Promise<void> {
    const before = await this.#log.read(name);
    if (!before || before.minor === minor) return;
    const after = { ...before, minor };
    this.#log.write(name.id, after);
    const counters = this.#head.counters.map((each) => withSpend(withSpend(each, before, -1), after, 1));
    this.#write({ ...this.#head, counters });
  }

  async #slideTo(table: Table, counters: readonly Counter[], startMs: number): Promise<Counter[]> {
    const live = counters.filter(({ newestMs }) => newestMs >= startMs);
    let behind = live.filter(({ oldestMs }) => oldestMs < startMs);
    if (behind.length === 0) return live;
    const fromMs = Math.min(...behind.map(({ oldestMs }) => oldestMs));
    const nextMs = await this.#log.visit(table, fromMs, startMs, (spend) => {
      behind = behind.map((each) => withSpend(each, spend, -1));
    });
    return [
      ...live.filter(({ oldestMs }) => oldestMs >= startMs),
      ...behind.map((each) => ({ ...each, fromMs: startMs, oldestMs: Math.min(nextMs, each.newestMs) })),
    ];
  }

  #update(counters: Counter[]): void {
    if (!isDeepStrictEqual(counters, this.#head.counters)) this.#write({ ...this.#head, counters });
  }

  #write(head: Head): void {
    this.#head = head;
    this.#unit.put(this.#ref, head);
  }
}
