import type { Card } from '../cards/card.ts';
import type { PanVault } from '../cards/pan-vault.ts';
import type { Newcomer } from '../ledger/lifecycle/file-booking.ts';
import type { Booking } from '../ledger/rules/booking.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import { pickShard, writeBooking } from '../ledger/write-booking.ts';
import type { Cleared, ClearingOutcome } from '../model/cleared.ts';
import { maskFreeText } from '../model/free-text.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { StoredFile } from './files.ts';
import { type ClearingRecord, clearingRecordSchema, settlementOf } from './record.ts';
import type { RecordResult } from './results.ts';

export const plainRecordSchema = clearingRecordSchema.omit({ pan: true, fields: true });

/** A record without card data, which may be stored as it is. */
export type PlainRecord = Omit<ClearingRecord, 'pan' | 'fields'>;

/** A careless sender may have copied the PAN into any field. */
export function withoutCardData({ pan, fields: _, ...record }: ClearingRecord): PlainRecord {
  const hidden = (text: string | undefined) => (pan ? text?.replaceAll(pan, '*'.repeat(pan.length)) : text);
  const { acceptor } = record;
  return {
    ...record,
    reference: hidden(record.reference),
    networkReferences: record.networkReferences?.map((each) => hidden(each) ?? each),
    approvalCode: hidden(record.approvalCode),
    rrn: hidden(record.rrn),
    issuerReference: hidden(record.issuerReference),
    acceptor: {
      ...acceptor,
      name: acceptor.name && maskFreeText(acceptor.name),
      merchantId: hidden(acceptor.merchantId),
      acquirerId: hidden(acceptor.acquirerId),
    },
  };
}

/** One attempt at the commit of one record. */
export interface Posting {
  readonly unit: UnitOfWork;
  readonly vault: PanVault;
  readonly file: Pick<StoredFile, 'id' | 'link' | 'day' | 'shards'>;
  readonly position: number;
  /** The id of its journal entry, and of the transaction or the suspense item that it makes. */
  readonly id: string;
  readonly record: PlainRecord;
  /** Follows from its PAN, whether or not we have that card. */
  readonly cardId: string | undefined;
  readonly lastFour: string | undefined;
  readonly nowMs: number;
}

/** How a record was dealt with. */
export type Handled = Pick<RecordResult, 'outcome' | 'matchedBy' | 'cause' | 'lifecycleId' | 'suspenseId'>;

const mtis = { presentment: '1240', 'second-presentment': '1240', chargeback: '1442', fee: '1740', other: '1644' };

/** A record of any format goes by the MTI that ISO 8583 has for its kind. */
export const traceOf = ({ kind, rrn }: PlainRecord) => ({ mti: mtis[kind], rrn });

export interface Effects {
  readonly booking?: Omit<Booking, 'totalsEntries'>;
  /** The card as it was read. */
  readonly card?: Card;
  readonly newcomer?: Newcomer;
  /** These are laid over what follows from the record. */
  readonly entry?: Partial<JournalEntry>;
  readonly clearing?: Partial<Cleared>;
}

/**
 * Writes a record's journal entry and what it changes, under the file's day. It counts in no reconciliation totals,
 * which are of what the link itself has carried.
 */
export function journalRecord(posting: Posting, outcome: ClearingOutcome, effects: Effects = {}): void {
  const { unit, file, position, id, record, cardId, nowMs } = posting;
  const { kind, isReversal, reference, type, amount, approvalCode, acceptor } = record;
  const { booking = { transactions: [], movements: [] }, card, newcomer } = effects;
  const cleared = { fileId: file.id, record: position, kind, isReversal, outcome, reference, ...settlementOf(record) };
  const ofSale = kind === 'fee' ? {} : { approvalCode, acceptor };
  const entry = { id, event: 'clearing', atMs: nowMs, cardId, type, amount, trace: traceOf(record) } as const;
  writeBooking(
    unit,
    { ...booking, totalsEntries: [] },
    {
      shard: pickShard(file, id, 0),
      card,
      newcomer,
      entry: { ...entry, ...ofSale, ...effects.entry, clearing: { ...cleared, ...effects.clearing } },
    },
  );
}
