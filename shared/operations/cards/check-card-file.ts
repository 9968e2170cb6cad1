import type { CardFile, CardLine } from '../../cards/card-file/card-file.ts';
import { conflictOf } from '../../cards/card-file/card-row.ts';
import { EarlierRows } from '../../cards/card-file/earlier-rows.ts';
import { type Facts, factsInMemory } from '../../cards/card-file/facts.ts';
import { savingsConflictOf } from '../../cards/card-file/savings-account.ts';
import { holdsKnownPan } from '../../cards/card-lookup.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import type { Fault } from '../../platform/csv/fault.ts';
import { inGroups } from '../../platform/in-groups.ts';
import type { Table } from '../../platform/table/table.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { readImported } from './import-cards.ts';

export interface Store {
  readonly table: Table;
  readonly vault: PanVault;
}

interface CheckOptions {
  readonly store?: Store;
  readonly onProgress?: (rows: number) => void;
  readonly openFacts?: () => Facts;
}

interface Verdict {
  readonly badRows: number;
  /** The first of them. */
  readonly faults: readonly Fault[];
}

const maxFaults = 20;
const rowsPerRead = 200;

async function storeFault({ line, row }: CardLine, earlier: EarlierRows, unit: UnitOfWork, vault: PanVault) {
  const named = [row.account, row.savings?.account];
  // Later rows are added while this one waits for the table, so it asks first.
  const [opened, openedSavings] = named.map((account) => (earlier.opens(row, account) ? row : undefined));
  const [{ id, card, account, savings }, ...leaks] = await Promise.all([
    readImported(unit, vault, row),
    ...named.map((name) => holdsKnownPan(unit, vault, name ?? '')),
  ]);
  const cause = leaks.includes(true)
    ? `${leaks[0] ? 'account' : 'savings_account'}: holds the number of a card, which would be stored in clear`
    : (conflictOf(row, card, account ?? opened) ??
      savingsConflictOf(row, { cardId: id, card, savings: savings ?? openedSavings }));
  return cause === undefined ? undefined : { line, cause };
}

/** Checks every row by itself, against the other rows and, given a store, against that. Writes nothing. */
export async function checkCardFile(
  file: CardFile,
  { store, onProgress, openFacts = factsInMemory }: CheckOptions = {},
): Promise<Verdict> {
  const earlier = new EarlierRows(openFacts());
  const faults: Fault[] = [];
  let [rows, badRows] = [0, 0];

  function faultOf(each: CardLine | Fault, unit?: UnitOfWork) {
    if ('cause' in each) return each;
    const cause = earlier.add(each);
    if (cause) return { line: each.line, cause };
    return store && unit && storeFault(each, earlier, unit, store.vault);
  }

  try {
    for await (const group of inGroups(file.lines(), rowsPerRead)) {
      const unit = store && new UnitOfWork(store.table);
      const found = (await Promise.all(group.map((each) => faultOf(each, unit)))).filter((each) => each !== undefined);
      faults.push(...found.slice(0, maxFaults - faults.length));
      badRows += found.length;
      rows += group.length;
      onProgress?.(rows);
    }
  } finally {
    earlier.close();
  }
  return { badRows, faults };
}
