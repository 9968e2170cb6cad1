import type { AuditReport } from '../ledger/audit.ts';
import { journal } from '../ledger/journal.ts';
import { imbalanceOf } from '../ledger/legs/leg.ts';
import { legsOf } from '../ledger/legs/legs.ts';
import type { Item } from '../platform/table/table.ts';
import { type Figure, figuresOf } from './figures.ts';
import { witnesses } from './witnesses.ts';

export type Difference = AuditReport['differences'][number];

/** One item's figures. `versions` only ever rise, so if two scans give the same sum of them, nothing changed between. */
export interface Sum {
  readonly figures: Readonly<Record<string, bigint>>;
  readonly versions: number;
}

export const noSum: Sum = { figures: {}, versions: 0 };

/** A figure of zero is kept, since it says that its item exists. */
export function plus(a: Sum, b: Sum): Sum {
  const figures = { ...a.figures };
  for (const [name, minor] of Object.entries(b.figures)) figures[name] = (figures[name] ?? 0n) + minor;
  return { figures, versions: a.versions + b.versions };
}

/** By item. */
export type Sums = Map<string, Sum>;

type Wanted = (item: string) => boolean;

function addFigures(sums: Sums, figures: readonly Figure[], versions: number, wanted: Wanted): void {
  const seen = new Set<string>();
  for (const { item, figure, minor } of figures.filter((each) => wanted(each.item))) {
    sums.set(
      item,
      plus(sums.get(item) ?? noSum, { figures: { [figure]: minor }, versions: seen.has(item) ? 0 : versions }),
    );
    seen.add(item);
  }
}

export const witnessKinds = [...witnesses.keys()];

/** An item of another kind adds nothing. */
export function addWitness(sums: Sums, stored: Item, wanted: Wanted = () => true): void {
  addFigures(sums, witnesses.get(`${stored.kind}`)?.(stored) ?? [], Number(stored.version), wanted);
}

/** Adds a journal entry's legs, and gives the currencies in which they do not balance. */
export function addEntry(sums: Sums, stored: Item, wanted: Wanted = () => true): Difference[] {
  const entry = journal.parse(stored);
  const legs = legsOf(entry);
  addFigures(sums, figuresOf(entry, legs), 0, wanted);
  const item = `${stored.pk} ${stored.sk}`;
  return imbalanceOf(legs).map(({ currency, minor }) => ({
    item,
    figure: `${currency}:sum`,
    stored: 0n,
    rebuilt: minor,
  }));
}

export function legDifferences(item: string, { figures: stored } = noSum, { figures: rebuilt } = noSum): Difference[] {
  if ('unfinished' in stored) return [];
  // The ledger's own audit has compared the balance with the journal.
  const names = Object.keys({ ...stored, ...rebuilt }).filter((name) => name !== 'cardholder' && name !== 'opening');
  const found = names.map((figure) => ({ item, figure, stored: stored[figure] ?? 0n, rebuilt: rebuilt[figure] ?? 0n }));
  // Double entry, from stored figures alone: an account's balance and all its other sides come to nothing.
  if ('cardholder' in stored) {
    const sum = Object.values(stored).reduce((a, b) => a + b, rebuilt.opening ?? 0n);
    found.push({ item, figure: 'sum', stored: sum, rebuilt: 0n });
  }
  return found.filter((each) => each.stored !== each.rebuilt);
}
