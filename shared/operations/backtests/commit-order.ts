import * as z from 'zod';
import { sortKeyOf } from '../../ledger/journal.ts';
import type { JournalEntry } from '../../ledger/rules/journal-entry.ts';
import { readRestated } from '../../ledger/rules/rule-inputs.ts';

/** All entries up to `after` are replayed, and so are these later ones. */
export const positionSchema = z.object({ after: z.string(), early: z.array(z.string()) });
export type Position = z.infer<typeof positionSchema>;

/** Entries whose times are further apart than this did not race. */
const raceMs = 15_000;
const mostAhead = 5_000;

const accountOf = ({ inputs, movements }: JournalEntry) => inputs?.accountId ?? movements[0]?.accountId;

/** Those of one card, and those of one account's counters, can depend on each other. */
function circlesOf(entry: JournalEntry): string[] {
  const { cardId, inputs } = entry;
  if (!inputs) return [];
  return inputs.accountTurn === undefined ? [`card#${cardId}`] : [`card#${cardId}`, `account#${accountOf(entry)}`];
}

/** Below zero if `other` had the earlier turn, and zero if their turns do not tell. */
function byTurn(other: JournalEntry, entry: JournalEntry, turn: 'turn' | 'accountTurn'): number {
  const [theirs, ours] = [other.inputs?.[turn], entry.inputs?.[turn]];
  return theirs === undefined || ours === undefined ? 0 : theirs - ours;
}

const isRefusedByCard = ({ inputs, rules = [] }: JournalEntry): boolean =>
  inputs?.refused === true && rules.some(({ owner, shadow }) => !owner && !shadow);

function cameBefore(other: JournalEntry, entry: JournalEntry): boolean {
  const isSameCard = other.cardId === entry.cardId;
  const onCard = isSameCard ? byTurn(other, entry, 'turn') : 0;
  const onAccount = accountOf(other) === accountOf(entry) ? byTurn(other, entry, 'accountTurn') : 0;
  // A decline may have read the card before a commit and the account after it. It is placed by the one that refused it.
  const order = isRefusedByCard(other) || isRefusedByCard(entry) ? onCard || onAccount : onAccount || onCard;
  if (order !== 0) return order < 0;
  return isSameCard && readRestated(entry.inputs ?? {}, entry).some(({ id }) => id === other.id);
}

/** The entries that have been read and not yet given out, in the order of their time. */
class Waiting {
  readonly #all = new Set<JournalEntry>();
  readonly #circles = new Map<string, Set<JournalEntry>>();

  get size(): number {
    return this.#all.size;
  }

  get first(): JournalEntry | undefined {
    return this.#all.values().next().value;
  }

  add(entry: JournalEntry): void {
    this.#all.add(entry);
    for (const circle of circlesOf(entry))
      this.#circles.set(circle, (this.#circles.get(circle) ?? new Set()).add(entry));
  }

  /** Takes out the entry, or else the one that must be replayed before it. */
  takeFor(entry: JournalEntry): JournalEntry {
    const passed = new Set([entry]);
    let taken = entry;
    for (let earlier = this.#before(taken, passed); earlier; earlier = this.#before(taken, passed)) {
      passed.add(earlier);
      taken = earlier;
    }
    this.#all.delete(taken);
    for (const circle of circlesOf(taken)) {
      const others = this.#circles.get(circle);
      if (others?.delete(taken) && others.size === 0) this.#circles.delete(circle);
    }
    return taken;
  }

  #before(entry: JournalEntry, passed: ReadonlySet<JournalEntry>): JournalEntry | undefined {
    for (const circle of circlesOf(entry)) {
      for (const other of this.#circles.get(circle) ?? []) {
        if (!passed.has(other) && cameBefore(other, entry)) return other;
      }
    }
    return undefined;
  }
}

/**
 * Puts entries that come by time into the order in which they were committed, which differs where they raced. Each
 * comes with the position from which a later run goes on after it.
 */
export async function* inCommitOrder(byTime: AsyncIterable<JournalEntry>, from: Position) {
  const waiting = new Waiting();
  let { after, early } = from;

  function* giveOut(isSettled: (first: JournalEntry) => boolean) {
    for (let first = waiting.first; first && isSettled(first); first = waiting.first) {
      const entry = waiting.takeFor(first);
      if (entry === first) after = sortKeyOf(entry);
      early = (entry === first ? early : [...early, sortKeyOf(entry)]).filter((key) => key > after);
      yield { entry, position: { after, early } };
    }
  }

  for await (const entry of byTime) {
    if (!from.early.includes(sortKeyOf(entry))) waiting.add(entry);
    yield* giveOut((first) => entry.atMs - first.atMs > raceMs || waiting.size > mostAhead);
  }
  yield* giveOut(() => true);
}
