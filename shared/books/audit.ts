import { type AuditReport, audit as auditBalances, maxPasses } from '../ledger/audit.ts';
import { journal } from '../ledger/journal.ts';
import type { Table } from '../platform/table/table.ts';
import { addEntry, addWitness, type Difference, legDifferences, type Sums, witnessKinds } from './compare.ts';

async function readWitnesses(table: Table, only: ReadonlySet<string> | undefined): Promise<Sums> {
  const sums: Sums = new Map();
  for await (const stored of table.scan(witnessKinds)) addWitness(sums, stored, (item) => only?.has(item) ?? true);
  return sums;
}

/** A scan is no snapshot, so a difference counts only if its items stood still while the journal was read. */
async function auditLegs(table: Table) {
  const differences: Difference[] = [];
  let busy: Set<string> | undefined;
  for (let pass = 0; pass < maxPasses && busy?.size !== 0; pass += 1) {
    const [before, rebuilt]: [Sums, Sums] = [await readWitnesses(table, busy), new Map()];
    for await (const stored of table.scan([journal.name])) {
      const unbalanced = addEntry(rebuilt, stored, (item) => busy?.has(item) ?? true);
      if (pass === 0) differences.push(...unbalanced);
    }
    const items = [...new Set([...before.keys(), ...rebuilt.keys()])];
    const found = items.flatMap((item) => legDifferences(item, before.get(item), rebuilt.get(item)));
    const suspects = new Set(found.map(({ item }) => item));
    const after = suspects.size > 0 ? await readWitnesses(table, suspects) : before;
    const hasChanged = (item: string) => before.get(item)?.versions !== after.get(item)?.versions;
    for (const each of found) if (!hasChanged(each.item)) differences.push(each);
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
