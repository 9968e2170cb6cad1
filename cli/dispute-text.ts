import { formatMoney } from '../shared/model/money.ts';
import type { ShownDispute } from '../shared/operations/disputes/shown-dispute.ts';
import { aligned } from './report.ts';

const dateOf = (atMs: number): string => new Date(atMs).toISOString().slice(0, 10);

function nextDeadline({ deadlines: [next], overdue }: ShownDispute): string {
  return next ? `${next.step} by ${dateOf(next.atMs)}${overdue ? ' (overdue)' : ''}` : '';
}

export const describeDisputes = (all: readonly ShownDispute[]): string =>
  aligned(
    all.map((each) => [
      each.id,
      dateOf(each.openedAtMs),
      formatMoney(each.amount),
      each.reason,
      each.status,
      nextDeadline(each),
    ]),
  ) || 'No disputes.';

export function describeDispute(dispute: ShownDispute & { delivery?: string }): string {
  const { id, status, transactionId, amount, reason, note, chargeback, delivery, deadlines, steps } = dispute;
  const text = (minor: bigint) => formatMoney({ ...amount, minor });
  const way = chargeback?.fileNumber === undefined ? chargeback?.via : `file ${chargeback.fileNumber}`;
  const facts = [
    ['dispute', id],
    ['status', status],
    ['transaction', transactionId],
    ['amount', text(amount.minor)],
    ['reason', note === undefined ? reason : `${reason}: ${note}`],
    ['credited', text(dispute.creditedMinor)],
    ['recovered', text(dispute.recoveredMinor)],
    ...(dispute.writtenOffMinor === 0n ? [] : [['written off', text(dispute.writtenOffMinor)]]),
    ...(chargeback ? [['chargeback', [way, chargeback.reasonCode, delivery].filter(Boolean).join(', ')]] : []),
    ...deadlines.map(({ step, atMs }, at) => ['due', at === 0 ? nextDeadline(dispute) : `${step} by ${dateOf(atMs)}`]),
  ];
  const history = steps.map(({ step, atMs, by, minor }) => [new Date(atMs).toISOString(), step, text(minor), by]);
  return `${aligned(facts)}\n\n${aligned(history)}`;
}
