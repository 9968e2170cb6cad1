import { readLifecycle, type StoredLifecycle } from '../ledger/lifecycle/read-lifecycle.ts';
import { maxRefunds, refundsRef } from '../ledger/refunds.ts';
import { balanceImpact, isSuperseded, replacementAmountsOrZero } from '../ledger/rules/replacement-amount.ts';
import type { Transaction } from '../ledger/rules/transaction.ts';
import { readTransaction, transactionRef } from '../ledger/transactions.ts';
import { atLeastZero, formatMoney } from '../model/money.ts';
import { directions } from '../model/transaction-type.ts';
import { conflict } from '../platform/refusal.ts';
import type { Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { claimedMinor, type Dispute } from './dispute.ts';
import { caseRef, disputesOf } from './dispute-items.ts';

const sum = (minors: readonly bigint[]): bigint => minors.reduce((a, b) => a + b, 0n);

/** What a member has taken from the account. Fees are not the network's to give back. */
function debitedMinor(member: Transaction): bigint {
  const [own] = directions[member.decision?.type ?? 'balance'] === 'debit' ? balanceImpact(member) : [];
  return own ? -own.ledgerMinor - sum((own.fees ?? []).map(({ postedMinor }) => postedMinor)) : 0n;
}

/** A refund that has been authorized is on its way, so it counts until it is posted, reversed or expired. */
function refundedMinor(members: readonly Transaction[]): bigint {
  const standing = members.filter((each) => !each.decision?.terms?.follows?.attached && !isSuperseded(each));
  const of = (posting: string) =>
    standing.filter((each) => each.decision?.posting === posting).map((each) => replacementAmountsOrZero(each).billed);
  const [posted, held] = [sum(of('post')), sum(of('hold'))];
  return posted > 0n ? posted : held;
}

/**
 * How much of a transaction a dispute may claim, beside its other disputes. The commit fails if any of what this was
 * reckoned from changes first.
 */
export async function readDisputable(table: Table, unit: UnitOfWork, lifecycle: StoredLifecycle, exceptId?: string) {
  const { id: transactionId, entries } = lifecycle;
  const [members, refunds, disputes] = await Promise.all([
    Promise.all(lifecycle.members.map(({ link, id }) => readTransaction(unit, link, id))),
    unit.read(refundsRef(transactionId)),
    disputesOf(unit, transactionId),
  ]);
  const postings = members.filter((each) => debitedMinor(each) > 0n);
  const [posting] = postings.toSorted((a, b) => Number(debitedMinor(b) - debitedMinor(a)));
  const { ids: refundIds = [] } = refunds ?? {};
  if (refundIds.length >= maxRefunds) throw conflict('too-many-refunds', `${maxRefunds} refunds or more name it`);
  const refunded = await Promise.all(
    refundIds.map(async (id) => refundedMinor((await readLifecycle(table, id))?.members ?? [])),
  );

  for (const { id } of postings.slice(0, 50)) unit.check(transactionRef(id));
  for (const ref of [refundsRef(transactionId), caseRef(transactionId)]) unit.check(ref);
  const figures = {
    posted: sum(postings.map(debitedMinor)),
    refunded: sum(refunded),
    disputed: sum(disputes.filter(({ id }) => id !== exceptId).map(claimedMinor)),
  };
  const arn = entries.find((entry) => entry.id === posting?.id)?.clearing?.reference;
  return {
    posting,
    arn,
    disputes,
    figures,
    leftMinor: atLeastZero(figures.posted - figures.refunded - figures.disputed),
  };
}

export function tooMuch({ figures, leftMinor }: Awaited<ReturnType<typeof readDisputable>>, currency: string) {
  const text = (minor: bigint) => formatMoney({ minor, currency });
  const reckoning = Object.entries(figures).map(([name, minor]) => `${text(minor)} ${name}`);
  const message = `no more than ${text(leftMinor)} of the transaction can be disputed: it has ${reckoning.join(', ')}`;
  return conflict('exceeds-disputable', message, { property: 'amount' });
}

/**
 * A reversal or a refund may have come since the dispute was opened, and the cardholder must not be paid twice. It gives
 * what the dispute now knows of its posting, since a presentment may have taken the place of a message.
 */
export async function expectStillDisputable(table: Table, unit: UnitOfWork, dispute: Dispute) {
  const lifecycle = await readLifecycle(table, dispute.transactionId);
  if (!lifecycle) throw new Error(`dispute ${dispute.id} has no transaction`);
  const disputable = await readDisputable(table, unit, lifecycle, dispute.id);
  const { posting, arn, leftMinor } = disputable;
  if (!posting || dispute.amounts.billed > leftMinor) throw tooMuch(disputable, dispute.currencies.billed);
  return { postingId: posting.id, arn };
}
