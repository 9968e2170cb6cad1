import { cardRef } from '../cards/card-items.ts';
import { keptPanOf } from '../cards/kept-pan.ts';
import type { PanVault } from '../cards/pan-vault.ts';
import { converted, type Dispute } from '../disputes/dispute.ts';
import { readLifecycle } from '../ledger/lifecycle/read-lifecycle.ts';
import { transactionRef } from '../ledger/transactions.ts';
import { conflict } from '../platform/refusal.ts';
import type { Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { OutgoingRecord } from './ipm/write-ipm.ts';
import { readPresentment } from './results.ts';

/** What a chargeback says of its sale, with the card's number. */
export async function saleOf(table: Table, unit: UnitOfWork, vault: PanVault, dispute: Dispute) {
  const [posting, card, lifecycle] = await Promise.all([
    unit.read(transactionRef(dispute.postingId)),
    unit.read(cardRef(dispute.cardId)),
    readLifecycle(table, dispute.transactionId),
  ]);
  if (!posting?.decision) throw new Error(`dispute ${dispute.id} has no transaction`);
  const presentment = await readPresentment(unit, vault, posting);
  const pan = presentment?.pan ?? (card && keptPanOf(vault, card));
  if (pan === undefined) {
    const remedy = "import the card's row again, or file the chargeback elsewhere";
    throw conflict('card-number-unknown', `version 0.1.0 kept no number for this card: ${remedy}`);
  }
  const { trace, outcome, atMs } = posting.decision;
  const { acceptor, networkReference } = lifecycle?.entries.find(({ id }) => id === posting.id) ?? {};
  return { pan, presentment, atMs, networkReference, sale: { trace, approvalCode: outcome.approvalCode, acceptor } };
}

/** A first chargeback repeats its presentment. For a sale that a message posted, it says what the host kept of that. */
export async function chargebackRecord(
  table: Table,
  unit: UnitOfWork,
  vault: PanVault,
  dispute: Dispute,
): Promise<OutgoingRecord> {
  const { pan, presentment, atMs, networkReference, sale } = await saleOf(table, unit, vault, dispute);
  const { trace, approvalCode, acceptor = { entryMode: 'unknown', channel: 'pos' } } = sale;
  const repeated = presentment ?? {
    ...{ pan, approvalCode, acceptor, rrn: trace.rrn, date: new Date(atMs).toISOString().slice(0, 10) },
    networkReferences: networkReference === undefined ? undefined : [networkReference],
  };
  const { type, isPartial, amounts, chargeback } = dispute;
  return {
    ...repeated,
    ...{ kind: 'chargeback', type, isPartial, hasMore: undefined, interchange: undefined },
    amount: converted(dispute, amounts.billed, 'transaction'),
    settlement: converted(dispute, amounts.billed, 'settled'),
    billing: converted(dispute, amounts.billed, 'billed'),
    reasonCode: chargeback?.reasonCode,
    issuerReference: chargeback?.reference,
  };
}
