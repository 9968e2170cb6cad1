import { crc32 } from 'node:zlib';
import { addressDigests } from '../../cards/address.ts';
import { type Card, cardSchema } from '../../cards/card.ts';
import { type CardRow, conflictOf } from '../../cards/card-file/card-row.ts';
import { importedCard } from '../../cards/card-file/imported-card.ts';
import { savingsConflictOf, savingsIdOf } from '../../cards/card-file/savings-account.ts';
import { cardRef } from '../../cards/card-items.ts';
import { withKeptPan } from '../../cards/kept-pan.ts';
import { listUnderSavings } from '../../cards/listing.ts';
import { addCards } from '../../cards/new-cards.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import { noteReissue } from '../../cards/reissue.ts';
import { accountRef, accountRegister, openAccount } from '../../ledger/accounts.ts';
import { toJson } from '../../model/money.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import type { Table } from '../../platform/table/table.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';

interface ImportOptions {
  readonly table: Table;
  readonly vault: PanVault;
  readonly nowMs: number;
  /** Named in the audit records of cards that change. */
  readonly actor?: string;
  readonly onProgress?: (rows: number) => void;
}

const noCounts = { added: 0, updated: 0, unchanged: 0, accountsOpened: 0 };
export type ImportCounts = typeof noCounts;

// A transaction takes 100 writes. The registers make two, and a row at most four: card, listing, account and opening entry.
const rowsPerCommit = 24;
// A savings account makes three more, so fewer rows with one fit.
const writesPerCommit = 98;
const mostWrites = ({ savings }: CardRow): number => (savings ? 7 : 4);
// It also takes 4 MB, and a card in use can have a large item.
const cardBytesPerCommit = 3_000_000;
const laneCount = 8;

/** The card and the accounts that a row names, as far as they exist. */
export async function readImported(unit: UnitOfWork, vault: PanVault, row: CardRow) {
  const id = vault.cardId(row.pan);
  const [card, named] = await Promise.all([unit.read(cardRef(id)), unit.read(accountRef(row.account ?? id))]);
  // A known card keeps its account, so its row need not name it.
  const account = card && row.account === undefined ? await unit.read(accountRef(card.accountId)) : named;
  const savingsId = savingsIdOf(row, id, card);
  const savings = savingsId === undefined ? undefined : await unit.read(accountRef(savingsId));
  return { row, id, card, account, savings };
}

const changedParts = (before: Card, after: Card) =>
  cardSchema.keyof().options.filter((part) => toJson(before[part]) !== toJson(after[part]));

/** Writes as many of the rows, from the first, as one commit has room for. */
async function writeRows(unit: UnitOfWork, rows: readonly CardRow[], options: ImportOptions) {
  const { vault, nowMs, actor = 'authline' } = options;
  const written = new Map<string, Card>();
  const added = new Map<string, Card>();
  const opened = new Map<string, CardRow>();
  const counts = { ...noCounts };
  let [cardBytes, writes] = [0, 0];

  function open(accountId: string, minor: bigint | undefined, row: CardRow): void {
    if (minor === undefined) return;
    openAccount(unit, accountId, { minor, currency: row.currency }, nowMs);
    opened.set(accountId, row);
  }

  for (const { row, id, ...stored } of await Promise.all(rows.map((each) => readImported(unit, vault, each)))) {
    writes += mostWrites(row);
    if (cardBytes > cardBytesPerCommit || writes > writesPerCommit) break;
    const before = written.get(id) ?? stored.card;
    const accountId = row.account ?? before?.accountId ?? id;
    const account = stored.account ?? opened.get(accountId);
    const savingsId = savingsIdOf(row, id, before);
    const savings = stored.savings ?? (savingsId === undefined ? undefined : opened.get(savingsId));
    const cause = conflictOf(row, before, account) ?? savingsConflictOf(row, { cardId: id, card: before, savings });
    if (cause) throw conflict('row-conflict', `the card ending ${row.pan.slice(-4)}: ${cause}`);
    if (!account) open(accountId, row.balanceMinor, row);
    if (!savings && savingsId !== undefined) open(savingsId, row.savings?.balanceMinor, row);
    const imported = importedCard(id, row, addressDigests(vault, id, row), before);
    const changed = before && changedParts(before, imported).join(', ');
    const card = withKeptPan(vault, before ? noteReissue(before, imported, nowMs) : imported, row.pan);
    counts[changed === undefined ? 'added' : changed ? 'updated' : 'unchanged'] += 1;
    // A card that only gains its encrypted number counts as unchanged.
    if (changed === '' && before?.encryptedPan !== undefined) continue;
    if (stored.card) unit.put(cardRef(id), card);
    else added.set(id, card);
    if (stored.card && stored.card.savingsAccountId === undefined) listUnderSavings(unit, card);
    written.set(id, card);
    if (before) cardBytes += toJson(card).length;
    if (!changed) continue;
    writeAuditRecord(unit, { actor, action: 'cards import', subject: id, detail: { changed }, atMs: nowMs });
  }
  addCards(unit, [...added.values()], nowMs);
  accountRegister.add(unit, [...opened.keys()], nowMs);
  return { ...counts, accountsOpened: opened.size };
}

/**
 * Writes cards and opens their accounts. It stops at a row that conflicts with the table, so check a file first. Each
 * commit stands by itself and importing a row twice changes nothing, so an interrupted import can be run again.
 */
export async function importCards(
  rows: AsyncIterable<CardRow> | Iterable<CardRow>,
  options: ImportOptions,
): Promise<ImportCounts> {
  const totals = { ...noCounts };
  const failures: unknown[] = [];
  // An account's rows share a lane, so they commit in the file's order and never race one another.
  const lanes = new Map<number, CardRow[]>();
  const running = new Map<number, Promise<void>>();

  async function commit(batch: readonly CardRow[]): Promise<void> {
    const counts = await transact(options.table, (unit) => writeRows(unit, batch, options));
    totals.added += counts.added;
    totals.updated += counts.updated;
    totals.unchanged += counts.unchanged;
    totals.accountsOpened += counts.accountsOpened;
    options.onProgress?.(totals.added + totals.updated + totals.unchanged);
    const rest = batch.slice(counts.added + counts.updated + counts.unchanged);
    if (rest.length > 0) await commit(rest);
  }

  async function flush(lane: number, batch: readonly CardRow[]): Promise<void> {
    await running.get(lane);
    if (failures.length > 0) throw failures[0];
    lanes.delete(lane);
    running.set(
      lane,
      commit(batch).catch((error) => void failures.push(error)),
    );
  }

  try {
    for await (const row of rows) {
      const lane = crc32(row.account ?? row.pan) % laneCount;
      const batch = lanes.get(lane) ?? [];
      lanes.set(lane, batch);
      if (batch.push(row) === rowsPerCommit) await flush(lane, batch);
    }
    for (const [lane, batch] of lanes) await flush(lane, batch);
  } finally {
    await Promise.all(running.values());
  }
  if (failures.length > 0) throw failures[0];
  return totals;
}
