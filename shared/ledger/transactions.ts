import type { PanVault } from '../cards/pan-vault.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import { shardOf } from '../platform/table/shard.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { lifecyclePartition, listedByRrn } from './lifecycle/lifecycle-items.ts';
import { holdsFunds } from './rules/replacement-amount.ts';
import { blankTransaction, type Transaction, toStoredTransaction, transactionSchema } from './rules/transaction.ts';

/** Holds are listed by expiry, over several lists so that no index key takes a write from each of them. */
export const holdLists = Array.from({ length: 16 }, (_, shard) => `holds#${shard}`);

export const transactions = itemKind(
  'transaction',
  transactionSchema,
  (transaction) =>
    holdsFunds(transaction)
      ? {
          dueList: holdLists[shardOf(transaction.id, holdLists.length)],
          dueAtMs: transaction.decision?.terms?.expiresAtMs,
        }
      : listedByRrn(
          transaction.journalShard === undefined ? undefined : transaction.decision?.trace.rrn,
          transaction.decision?.atMs,
        ),
  toStoredTransaction,
);

/** `use` numbers a key that has come round again: see recurring-keys.ts. */
export const transactionId = (vault: PanVault, link: string, key: string, ...use: string[]): string =>
  vault.digest('transaction', link, key, ...use);

export const transactionRef = (id: string) => transactions.at(lifecyclePartition(id));

export const readTransaction = async (unit: UnitOfWork, link: string, id: string): Promise<Transaction> =>
  (await unit.read(transactionRef(id))) ?? blankTransaction(id, link);

/** The transaction that a key names, through an alias if need be. */
export async function findTransaction(unit: UnitOfWork, link: string, id: string): Promise<Transaction> {
  const found = await readTransaction(unit, link, id);
  return found.aliasOf === undefined ? found : readTransaction(unit, link, found.aliasOf);
}

export const findAll = (unit: UnitOfWork, link: string, ids: readonly string[]): Promise<Transaction[]> =>
  Promise.all(ids.map((id) => findTransaction(unit, link, id)));

export const distinct = (all: readonly Transaction[]): Transaction[] => [
  ...new Map(all.map((each) => [each.id, each])).values(),
];
