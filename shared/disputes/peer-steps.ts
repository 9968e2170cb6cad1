import type { TotalsPorts } from '../ledger/ports.ts';
import type { NetworkStep } from '../model/dispute-step.ts';
import type { Money } from '../model/money.ts';
import { directions, type TransactionType } from '../model/transaction-type.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { billedShare, chargebackReference, type Dispute } from './dispute.ts';
import { disputeLists, listed, readDisputes } from './dispute-items.ts';
import { chargeBack, confirm, presentAgain, type Step } from './steps.ts';

/** What the network says of a dispute, in a message or in a record of a clearing file. */
export interface Report {
  readonly link: string;
  readonly cardId: string;
  /** Absent where it does not say. */
  readonly step?: NetworkStep;
  readonly type?: TransactionType;
  readonly amount: Money;
  readonly reasonCode?: string;
  /** Whether it is about this dispute's transaction. Undefined if it does not say which. */
  isAbout(dispute: Dispute): boolean | undefined;
}

/** No cardholder has more disputes under way at once. */
const maxCandidates = 100;

function stepFor(dispute: Dispute, { step, amount, reasonCode }: Report): Step | undefined {
  const minor = billedShare(dispute, amount);
  const { status, amounts, recoveredMinor, chargeback } = dispute;
  const recorded = dispute.unconfirmed.find((each) => each.step === (step ?? each.step) && each.minor === minor);
  if (recorded) return confirm(dispute, recorded);
  if (status === 'open' && step !== 'second-presentment' && minor === amounts.billed) {
    return chargeBack(dispute, { via: 'elsewhere', reasonCode, reference: chargebackReference(dispute.id) });
  }
  if (status !== 'charged-back' || !minor || minor > recoveredMinor) return undefined;
  // A message that names no step could be the network's report of a chargeback that we sent, or an adjustment.
  const isPlain = step === undefined && chargeback?.via === 'elsewhere' && minor === recoveredMinor;
  return step === 'second-presentment' || isPlain ? presentAgain(dispute, minor) : undefined;
}

/** The one dispute that a report moves, and how. With none, or with several that it could mean, a person must decide. */
export async function findPeerStep({ table }: Pick<TotalsPorts, 'table'>, unit: UnitOfWork, report: Report) {
  const { link, cardId, type, step } = report;
  if (type !== undefined && directions[type] !== 'debit') return undefined;
  const newest = await listed(table, disputeLists.card(cardId), maxCandidates, { descending: true });
  const all = await readDisputes(
    unit,
    newest.map(({ id }) => id),
  );
  const candidates = all.flatMap((dispute) => {
    const isMeant = dispute.link === link && (report.isAbout(dispute) ?? step !== undefined);
    const taken = isMeant ? stepFor(dispute, report) : undefined;
    return taken ? [{ dispute, taken }] : [];
  });
  return candidates.length === 1 ? candidates[0] : undefined;
}
