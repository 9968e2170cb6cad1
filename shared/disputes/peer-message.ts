import type { TotalsPorts } from '../ledger/ports.ts';
import { currentTransactionIds } from '../ledger/recurring-keys.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import { lifecycleOf } from '../ledger/rules/lifecycle.ts';
import { findAll } from '../ledger/transactions.ts';
import type { Work } from '../ledger/work.ts';
import type { Disputed } from '../model/dispute-step.ts';
import { unpadded } from '../model/message.ts';
import type { Tallies } from '../model/tally.ts';
import { bookStep, today } from './book-step.ts';
import type { Dispute } from './dispute.ts';
import { findPeerStep, type Report } from './peer-steps.ts';

interface PeerMessage extends Disputed, Pick<Report, 'link' | 'type' | 'reasonCode'> {
  readonly pan: string;
  readonly trace: NonNullable<JournalEntry['trace']>;
  /** What it adds to the link's totals, if they count it. */
  readonly tallies?: Tallies;
}

/** Moves the dispute that a peer's message is about, and gives the business day. Undefined if it matches none. */
export async function moveDispute(ports: TotalsPorts, work: Work, message: PeerMessage): Promise<string | undefined> {
  const { unit, vault } = work;
  const { link, pan, originals = [], trace, tallies } = message;
  const ids = await currentTransactionIds({ ports, unit, vault, link }, originals);
  const named = (await findAll(unit, link, ids)).flatMap((each) => lifecycleOf(each)?.id ?? []);
  const rrn = unpadded(trace.rrn ?? '');
  function isAbout(dispute: Dispute): boolean | undefined {
    if (named.length > 0) return named.includes(dispute.transactionId);
    if (rrn && dispute.rrn !== undefined) return rrn === unpadded(dispute.rrn);
    return originals.length > 0 ? false : undefined;
  }
  const found = await findPeerStep(ports, unit, { ...message, cardId: vault.cardId(pan), isAbout });
  if (!found) return undefined;
  const place = await today(ports, work, found.dispute, tallies);
  const occasion = { ...place, by: `link ${link}`, isCounted: tallies !== undefined, trace };
  await bookStep(ports, unit, found.dispute, found.taken, occasion);
  return place.shard.day;
}
