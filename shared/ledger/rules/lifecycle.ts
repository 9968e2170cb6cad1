import { directions } from '../../model/transaction-type.ts';
import { isPresented } from './presented.ts';
import { changesOf, holdsFunds, isSuperseded, replacementAmounts } from './replacement-amount.ts';
import type { Lifecycle, Transaction, TransactionStatus } from './transaction.ts';

// Each card message has a stored transaction of its own. A lifecycle is those of one purchase, its members, such as a
// hold and its completions. A member is placed in one when it is decided, and never moves.

/** Undefined until the message has been decided. A posting that stands alone stores none, to stay small. */
export const lifecycleOf = ({ id, decision, lifecycle }: Transaction): Lifecycle | undefined =>
  lifecycle ??
  (decision && {
    id,
    atMs: decision.atMs,
    accountId: decision.terms?.accountId,
    toAccountId: decision.terms?.toAccountId,
  });

/** False for what version 0.1.0 stored, until it is migrated or changed. */
export const isPlaced = ({ lifecycle, journalShard }: Transaction): boolean =>
  lifecycle !== undefined || journalShard !== undefined;

/** The members of a lifecycle move the same accounts, so that it has one pair of figures. */
export const hasAccountsOf = (lifecycle: Lifecycle, own: Lifecycle, movesMoney: boolean): boolean =>
  lifecycle.accountId === own.accountId && (!movesMoney || lifecycle.toAccountId === own.toAccountId);

/** Places a transaction of version 0.1.0 with the one that it follows, if that is among the `others`. */
export function placed(transaction: Transaction, others: readonly Transaction[]): Transaction {
  const [own, { id, decision }] = [lifecycleOf(transaction), transaction];
  if (!own || isPlaced(transaction)) return transaction;
  const followed = decision?.terms?.follows?.ids ?? [];
  const rest = others.filter((each) => each.id !== id);
  // A message that overtook its original named it by an alias, so only the original's changes tell of the tie.
  const isFollowed = (parent: Transaction) =>
    followed.includes(parent.id) || parent.changes.some((change) => change.id === id && change.kind !== 'rival');
  const theirs = rest
    .filter((each) => each.decision?.cardId === decision?.cardId && isFollowed(each))
    .map((parent) => lifecycleOf(placed(parent, rest)))
    .find((lifecycle) => lifecycle && hasAccountsOf(lifecycle, own, true));
  return { ...transaction, lifecycle: theirs ?? own };
}

/** Undefined for a member that only changes another, or that another stands in for. */
export function statusOfMember(member: Transaction): TransactionStatus | undefined {
  const { decision } = member;
  if (!decision || decision.terms?.follows?.attached || isSuperseded(member) || isPresented(member)) return undefined;
  const changes = changesOf(member);
  if (!decision.terms) {
    const wasOvertaken = changes.some((change) => change.kind === 'reversal' && !change.partial);
    return wasOvertaken && ['already-reversed', 'acknowledged'].includes(decision.outcome.result)
      ? 'reversed'
      : 'declined';
  }
  if (!replacementAmounts(member)) return 'reversed';
  if (decision.posting === 'post' || directions[decision.type] === 'none') return 'settled';
  if (holdsFunds(member)) return 'pending';
  if (changes.some(({ kind }) => kind === 'completion' || kind === 'presentment')) return 'settled';
  return member.expired ? 'expired' : 'pending';
}

const precedence = ['pending', 'settled', 'expired', 'reversed', 'declined'] as const;

/** The lists rely on this: unless it is settled, a lifecycle has its status from one of its members. */
export function statusOf(members: readonly Transaction[]): TransactionStatus {
  const statuses = members.map(statusOfMember);
  return precedence.find((status) => statuses.includes(status)) ?? 'settled';
}
