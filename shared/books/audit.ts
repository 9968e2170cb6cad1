import { type AuditReport, audit as auditBalances } from '../ledger/audit.ts';
import { journal } from '../ledger/journal.ts';
import { imbalanceOf } from '../ledger/legs/leg.ts';
import { legsOf } from '../ledger/legs/legs.ts';
import type { Table } from '../platform/table/table.ts';
import { type Figure, figuresOf } from './figures.ts';
import { witnesses } from './witnesses.ts';

type Difference = AuditReport['differences'][number];
type Figures = Map<string, bigint>;
type Wanted = (item: string) => boolean;

function add(sums: Map<string, Figures>, { item, figure, minor }: Figure): void {
  const figures = sums.get(item) ?? new Map<string, bigint>();
  sums.set(item, figures.set(figure, (figures.get(figure) ?? 0n) + minor));
}

/** `versions` only ever rise, so an item whose sum of them is the same in two scans did not change between the two. */
async function readWitnesses(table: Table, wanted: Wanted) {
  const [sums, versions] = [new Map<string, Figures>(), new Map<string, number>()];
  for await (const stored of table.scan([...witnesses.keys()].map(String))) {
    const figures = witnesses.get(stored.kind)?.(stored) ?? [];
    for (const each of figures.filter(({ item }) => wanted(item))) add(sums, each);
    for (const item of new Set(figures.map((each) => each.item).filter(wanted))) {
      versions.set(item, (versions.get(item) ?? 0) + Number(stored.version));
    }
  }
  return { sums, versions };
}

async function readJournal(table: Table, wanted: Wanted) {
  const sums = new Map<string, Figures>();
  const unbalanced: Difference[] = [];
  for await (const stored of table.scan([journal.name])) {
    const entry = journal.parse(stored);
    const legs = legsOf(entry);
    for (const each of figuresOf(entry, legs)) if (wanted(each.item)) add(sums, each);
    for (const { currency, minor } of imbalanceOf(legs)) {
      unbalanced.push({ item: `${stored.pk} ${stored.sk}`, figure: `${currency}:sum`, stored: 0n, rebuilt: minor });
    }
  }
  return { sums, unbalanced };
}

function differencesOf(item: string, stored: Figures = new Map(), rebuilt: Figures = new Map()): Difference[] {
  if (stored.has('unfinished')) return [];
  // The ledger's own audit has compared the balance with the journal.
  const names = [...new Set([...stored.keys(), ...rebuilt.keys()])].filter(
    (name) => !/^(cardholder|opening)$/.test(name),
  );
  const found = names.map((figure) => ({
    item,
    figure,
    stored: stored.get(figure) ?? 0n,
    rebuilt: rebuilt.get(figure) ?? 0n,
  }));
  // Double entry, from stored figures alone: an account's balance and all its other sides come to nothing.
  if (stored.has('cardholder')) {
    const sum = [...stored.values()].reduce((a, b) => a + b, rebuilt.get('opening') ?? 0n);
    found.push({ item, figure: 'sum', stored: sum, rebuilt: 0n });
  }
  return found.filter((each) => each.stored !== each.rebuilt);
}

async function compare(table: Table, wanted: Wanted) {
  const stored = await readWitnesses(table, wanted);
  const { sums, unbalanced } = await readJournal(table, wanted);
  const items = [...new Set([...stored.sums.keys(), ...sums.keys()])];
  const found = items.flatMap((item) => differencesOf(item, stored.sums.get(item), sums.get(item)));
  return { found, unbalanced, versions: stored.versions };
}

const maxPasses = 4;

/** A scan is no snapshot, so a difference counts only if its items stood still while the journal was read. */
async function auditLegs(table: Table) {
  const differences: Difference[] = [];
  let busy: Set<string> | undefined;
  for (let pass = 0; pass < maxPasses && busy?.size !== 0; pass += 1) {
    const { found, unbalanced, versions } = await compare(table, (item) => busy?.has(item) ?? true);
    if (pass === 0) differences.push(...unbalanced);
    const suspects = new Set(found.map(({ item }) => item));
    const after = suspects.size > 0 ? (await readWitnesses(table, (item) => suspects.has(item))).versions : versions;
    const hasChanged = (item: string) => versions.get(item) !== after.get(item);
    differences.push(...found.filter(({ item }) => !hasChanged(item)));
    busy = new Set([...suspects].filter(hasChanged));
  }
  return { differences, busy: busy ?? [] };
}

/** Rebuilds every balance and total from the journal, and holds its legs against the records behind them. */
export async function audit(table: Table): Promise<AuditReport> {
  const [balances, legs] = [await auditBalances(table), await auditLegs(table)];
  const busy = [...new Set([...balances.busy, ...legs.busy])];
  return { ...balances, differences: [...balances.differences, ...legs.differences], busy };
}
