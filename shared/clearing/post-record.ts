import type { ClearingOutcome } from '../model/cleared.ts';
import type { PostingPorts } from './ports.ts';
import { postPresentment } from './post-presentment.ts';
import { type Handled, journalRecord, type Posting, withoutCardData } from './posting.ts';
import type { ClearingRecord } from './record.ts';
import { resultRef, sealRecord } from './results.ts';
import { reversePresentment } from './reverse-presentment.ts';
import { raiseRecord, suspend } from './suspense.ts';

async function handle(ports: PostingPorts, posting: Posting): Promise<Handled> {
  const { record, cardId } = posting;
  switch (record.kind) {
    case 'presentment':
      if (cardId === undefined || !record.amount) throw new Error('a presentment has a card and an amount');
      return record.isReversal
        ? reversePresentment(posting)
        : postPresentment(ports.config, posting, cardId, record.amount);
    case 'second-presentment':
    case 'chargeback':
      return (await ports.takeDisputeRecord?.(ports, posting)) ?? suspend(posting, 'unmatched-dispute');
    case 'fee':
      journalRecord(posting, 'fee');
      return { outcome: 'fee' };
    case 'other':
      if (record.needsAttention) raiseRecord(posting, 'clearing-message', record.label);
      return { outcome: 'noted' };
  }
}

/** Adds a record and its result to the unit's commit. */
export async function postRecord(
  ports: PostingPorts,
  place: Pick<Posting, 'unit' | 'vault' | 'file' | 'position'>,
  whole: ClearingRecord,
): Promise<ClearingOutcome> {
  const { unit, vault, file, position } = place;
  const record = withoutCardData(whole);
  const card = { cardId: whole.pan && vault.cardId(whole.pan), lastFour: whole.pan?.slice(-4) };
  const id = vault.digest('clearing-record', file.id, `${position}`);
  const handled = await handle(ports, { ...place, ...card, id, record, nowMs: ports.now() });
  const { number, kind: recordKind, isReversal, type, amount, reference, label } = record;
  const sealed = recordKind === 'presentment' && !isReversal ? sealRecord(vault, file.id, position, whole) : undefined;
  const shown = { number, recordKind, isReversal, type, amount, reference, label };
  unit.put(resultRef(file.id, position), { position, ...shown, ...card, ...handled, sealed });
  return handled.outcome;
}
