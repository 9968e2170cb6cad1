import type { Card } from '../../cards/card.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { type Account, internal } from '../rules/account.ts';
import type { Booking } from '../rules/booking.ts';
import { lifecycleOf, placed, statusOfMember } from '../rules/lifecycle.ts';
import type { Lifecycle, Transaction } from '../rules/transaction.ts';
import { listPresented, writeListings } from './listings.ts';
import { soleUse } from './sole-card.ts';

/** A message that this commit decides. */
export interface Newcomer {
  readonly id: string;
  readonly lifecycle: Lifecycle;
  /** As they were read. */
  readonly holder?: { readonly card: Card; readonly account: Account };
}

/** Keeps a member's listings in step with its status. `unlisted` are those that it must have even when settled. */
export function withListings(unit: UnitOfWork, member: Transaction, unlisted?: 'all' | 'card'): Transaction {
  const status = statusOfMember(member) ?? 'settled';
  const lists = status === (member.listedAs ?? 'settled') ? unlisted : 'all';
  if (lists) writeListings(unit, member, lists, status);
  return { ...member, listedAs: status === 'settled' ? undefined : status };
}

/**
 * The first message of a lifecycle needs no link to its journal entry, since the entry's key follows from the shard.
 * That leaves the RRN to the transaction's own place in the index, which a hold needs for its expiry.
 */
function withLifecycle(own: Transaction, lifecycle: Lifecycle, shard: number): Transaction {
  const terms = own.decision?.terms;
  if (lifecycle.id !== own.id || terms?.expiresAtMs !== undefined) return { ...own, lifecycle };
  const isImplied = terms !== undefined && terms.accountId === lifecycle.accountId;
  return { ...own, journalShard: shard, lifecycle: isImplied ? undefined : lifecycle };
}

/** Places a booking's transactions in their lifecycles and lists. The caller writes them, and the account's `note`. */
export function fileBooking(unit: UnitOfWork, booking: Booking, shard: number, newcomer?: Newcomer) {
  const { id, lifecycle, holder } = newcomer ?? {};
  const all = booking.transactions.map((each) =>
    lifecycle && each.id === id ? withLifecycle(each, lifecycle, shard) : each,
  );
  const { atMs: decidedAtMs, presentedIn } = all.find((each) => each.id === id)?.decision ?? {};
  if (presentedIn && lifecycle && lifecycle.id === id) listPresented(unit, lifecycle);
  const movements = internal(booking.movements);
  const movement = movements.find(({ accountId }) => accountId === holder?.account.id);
  const use = holder && movement && decidedAtMs ? soleUse(holder.card, holder.account, decidedAtMs) : undefined;

  function unlisted(member: Transaction) {
    if (member.id !== id || lifecycleOf(member)?.atMs !== decidedAtMs) return undefined;
    const postsTo = (accountId: string | undefined) =>
      movements.some((each) => each.accountId === accountId && each.ledgerMinor !== 0n);
    const { accountId, toAccountId = accountId } = lifecycle ?? {};
    // An account's postings name journal entries, so they find a lifecycle only if it has the id of its first entry.
    if (lifecycle?.id !== id || !postsTo(accountId) || !postsTo(toAccountId)) return 'all';
    return use?.isAlone ? undefined : 'card';
  }

  return {
    transactions: all.map((each) => (each.decision ? withListings(unit, placed(each, all), unlisted(each)) : each)),
    noteFor: (accountId: string) => (accountId === holder?.account.id ? use?.note : undefined),
  };
}
