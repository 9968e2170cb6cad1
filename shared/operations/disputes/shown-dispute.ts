import { type Dispute, isOverdue } from '../../disputes/dispute.ts';

/** A dispute as operators and apps see it. Its figures are in the currency of `amount`, which is the account's. */
export function showDispute(dispute: Dispute, nowMs: number) {
  const { id, transactionId, link, cardId, accountId, status, reason, note, amounts, currencies } = dispute;
  const { openedAtMs, creditedMinor, recoveredMinor, awardedMinor, writtenOffMinor, chargeback, steps } = dispute;
  return {
    ...{ id, transactionId, link, cardId, accountId, status, reason, note, openedAtMs },
    amount: { minor: amounts.billed, currency: currencies.billed },
    ...{ creditedMinor, recoveredMinor: recoveredMinor + awardedMinor, writtenOffMinor, chargeback },
    overdue: isOverdue(dispute, nowMs),
    deadlines: dispute.deadlines.toSorted((a, b) => a.atMs - b.atMs),
    steps,
  };
}
export type ShownDispute = ReturnType<typeof showDispute>;
