import * as z from 'zod';
import { itemKind } from '../../platform/table/item-kind.ts';
import { shardOf } from '../../platform/table/shard.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { lifecycleOf } from '../rules/lifecycle.ts';
import {
  type Lifecycle,
  type Transaction,
  type TransactionStatus,
  transactionStatusSchema,
} from '../rules/transaction.ts';

// A listing puts a lifecycle into the list of an account or a card and, through the table's index, into the list of a
// status. It only finds lifecycles: what they are is always read from the ledger.

export const accountList = (accountId: string): string => `transactions#account#${accountId}`;
export const cardList = (cardId: string): string => `transactions#card#${cardId}`;

/** Most transactions are settled, so that status has no list. */
export const accountStatusList = (status: TransactionStatus, accountId: string): string =>
  `${status}#account#${accountId}`;

const statusShards = 16;
const statusList = (status: TransactionStatus, shard: number): string => `${status}#${shard}`;
export const statusLists = (status: TransactionStatus): string[] =>
  Array.from({ length: statusShards }, (_, shard) => statusList(status, shard));

export const listings = itemKind(
  'listing',
  z.object({ status: transactionStatusSchema, dueList: z.string().optional(), dueAtMs: z.int().optional() }),
);

/** Lifecycles are listed by when they began, and then by id. A journal entry's sort key has the same form. */
export const positionOf = ({ atMs, id }: { atMs: number; id: string }): string =>
  `${new Date(atMs).toISOString()}#${id}`;

/** Lists a member under its present status, or moves it there. It reads nothing, so it suits any commit. */
export function writeListings(
  unit: UnitOfWork,
  member: Transaction,
  lists: 'all' | 'card',
  status: TransactionStatus,
): void {
  const [lifecycle, cardId] = [lifecycleOf(member), member.decision?.cardId];
  if (!lifecycle || cardId === undefined) return;
  const write = (list: string, dueList: string) => {
    const { key } = listings.at(list, `${positionOf(lifecycle)}#${member.id}`);
    const isListed = status !== 'settled';
    const value = isListed ? { status, dueList, dueAtMs: lifecycle.atMs } : { status };
    const { pk, sk, version, ...set } = listings.toItem(key, value, 0);
    unit.add({ key, deltas: {}, set, remove: isListed ? undefined : ['dueList', 'dueAtMs'] });
  };
  write(cardList(cardId), statusList(status, shardOf(member.id, statusShards)));
  for (const id of lists === 'all' ? new Set([lifecycle.accountId, lifecycle.toAccountId]) : []) {
    if (id !== undefined) write(accountList(id), accountStatusList(status, id));
  }
}

const presentedShards = 8;
const presentedList = (shard: number): string => `transactions#presented#${shard}`;
export const presentedLists = Array.from({ length: presentedShards }, (_, shard) => presentedList(shard));

/**
 * A clearing file's entries are filed under the day on which it came, which may have ended since. So the journal's order
 * of time cannot be trusted to find a lifecycle that one of them begins.
 */
export function listPresented(unit: UnitOfWork, lifecycle: Lifecycle): void {
  const list = presentedList(shardOf(lifecycle.id, presentedShards));
  unit.put(listings.at(list, positionOf(lifecycle)), { status: 'settled' });
}
