import { sumTallies } from '../model/tally.ts';
import type { Item, Table } from '../platform/table/table.ts';
import { accountRef, accounts } from './accounts.ts';
import { journal } from './journal.ts';
import { internal, type Movement } from './rules/account.ts';
import type { JournalEntry } from './rules/journal-entry.ts';
import { shardItems, shardRef, talliesByShard, talliesIn } from './totals/shard-items.ts';

interface Difference {
  /** The key of an account or of a shard of totals. */
  readonly item: string;
  readonly figure: string;
  readonly stored: bigint;
  readonly rebuilt: bigint;
}

export interface AuditReport {
  readonly entries: number;
  readonly accounts: number;
  readonly sheets: number;
  readonly differences: readonly Difference[];
  /** Items that traffic changed during every pass, so that they could not be compared. */
  readonly busy: readonly string[];
}

type Figures = Record<string, bigint>;

const balancesOf = ({ ledgerMinor, availableMinor }: Pick<Movement, 'ledgerMinor' | 'availableMinor'>): Figures => ({
  ledgerMinor,
  availableMinor,
});

export const storedFigures = (item: Item): Figures =>
  item.kind === accounts.name ? balancesOf(accounts.parse(item)) : talliesIn(shardItems.parse(item));

export function contributions({ movements, totalsEntries }: JournalEntry): [string, Figures][] {
  return [
    ...internal(movements).map((each): [string, Figures] => [accountRef(each.accountId).key.pk, balancesOf(each)]),
    ...[...talliesByShard(totalsEntries).values()].map(({ shard, tallies }): [string, Figures] => [
      shardRef(shard).key.pk,
      tallies,
    ]),
  ];
}

export const differencesOf = (item: string, stored: Figures, sums: Figures): Difference[] =>
  Object.keys({ ...stored, ...sums })
    .map((figure) => ({ item, figure, stored: stored[figure] ?? 0n, rebuilt: sums[figure] ?? 0n }))
    .filter((each) => each.stored !== each.rebuilt);

async function readStored(table: Table, wanted: (pk: string) => boolean) {
  const stored = new Map<string, { kind: unknown; version: unknown; figures: Figures }>();
  for await (const item of table.scan([accounts.name, shardItems.name])) {
    if (wanted(item.pk)) stored.set(item.pk, { kind: item.kind, version: item.version, figures: storedFigures(item) });
  }
  return stored;
}

/** A scan is no snapshot. But an item that is the same before and after the journal is read had all its entries by then. */
async function auditPass(table: Table, wanted: (pk: string) => boolean): Promise<AuditReport> {
  const before = await readStored(table, wanted);
  const rebuilt = new Map<string, Figures>();
  let entries = 0;
  for await (const item of table.scan([journal.name])) {
    entries += 1;
    for (const [pk, figures] of contributions(journal.parse(item))) {
      if (wanted(pk)) rebuilt.set(pk, sumTallies([rebuilt.get(pk) ?? {}, figures]));
    }
  }
  const after = await readStored(table, wanted);

  const differences: Difference[] = [];
  const busy: string[] = [];
  for (const item of new Set([...before.keys(), ...rebuilt.keys()])) {
    const found = differencesOf(item, before.get(item)?.figures ?? {}, rebuilt.get(item) ?? {});
    if (before.get(item)?.version === after.get(item)?.version) differences.push(...found);
    else if (found.length > 0) busy.push(item);
  }
  const count = (kind: string) => [...before.values()].filter((each) => each.kind === kind).length;
  return { entries, accounts: count(accounts.name), sheets: count(shardItems.name), differences, busy };
}

export const maxPasses = 4;

/** Rebuilds every balance and total from the journal. It can run beside live traffic. */
export async function audit(table: Table): Promise<AuditReport> {
  let report = await auditPass(table, () => true);
  for (let pass = 1; pass < maxPasses && report.busy.length > 0; pass += 1) {
    const again = new Set(report.busy);
    const { differences, busy } = await auditPass(table, (pk) => again.has(pk));
    report = { ...report, differences: [...report.differences, ...differences], busy };
  }
  return report;
}
