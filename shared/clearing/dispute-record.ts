import type { HostPorts } from '../cards/ports.ts';
import { bookStep } from '../disputes/book-step.ts';
import type { Dispute } from '../disputes/dispute.ts';
import { findPeerStep } from '../disputes/peer-steps.ts';
import { pickShard } from '../ledger/write-booking.ts';
import { unpadded } from '../model/message.ts';
import { type Handled, journalRecord, type Posting, traceOf } from './posting.ts';

/** Moves the dispute that a second presentment or a chargeback is about. Undefined if it matches none. */
export async function moveDisputeByRecord(ports: HostPorts, posting: Posting): Promise<Handled | undefined> {
  const { unit, file, id, record, cardId } = posting;
  const { kind, isReversal, type, amount, reference, issuerReference, rrn, reasonCode } = record;
  // The reversal of a chargeback takes its money back, as a second presentment does.
  const step = kind === 'chargeback' && !isReversal ? 'chargeback' : 'second-presentment';
  if (cardId === undefined || !amount || (kind === 'second-presentment' && isReversal)) return undefined;
  function isAbout(dispute: Dispute): boolean | undefined {
    if (issuerReference && dispute.chargeback?.via === 'file') return issuerReference === dispute.chargeback.reference;
    if (reference && dispute.arn !== undefined) return reference === dispute.arn;
    return rrn && dispute.rrn !== undefined ? unpadded(rrn) === unpadded(dispute.rrn) : undefined;
  }
  const found = await findPeerStep(ports, unit, { link: file.link, cardId, step, type, amount, reasonCode, isAbout });
  if (!found) return undefined;
  const occasion = { by: `clearing file ${file.id}`, shard: pickShard(file, id, 0), isCounted: true };
  const { transactionId } = await bookStep(ports, unit, found.dispute, found.taken, {
    ...occasion,
    trace: traceOf(record),
  });
  journalRecord(posting, 'dispute', { entry: { lifecycleId: transactionId } });
  return { outcome: 'dispute', lifecycleId: transactionId };
}
