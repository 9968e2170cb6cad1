import * as z from 'zod';
import type { PanVault } from '../cards/pan-vault.ts';
import type { Transaction } from '../ledger/rules/transaction.ts';
import { clearingOutcomeSchema, recordKindSchema } from '../model/cleared.ts';
import { toJson } from '../model/money.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type ClearingRecord, clearingRecordSchema } from './record.ts';

export const matchedBySchema = z.enum(['network-reference', 'approval-code', 'amount', 'reference']);
export type MatchedBy = z.infer<typeof matchedBySchema>;

export const suspenseCauseSchema = z.enum([
  'unknown-card',
  'unsupported-currency',
  'duplicate-presentment',
  'unmatched-reversal',
  'unmatched-dispute',
]);
export type SuspenseCause = z.infer<typeof suspenseCauseSchema>;

/** What became of one record. It is written in the commit that posts the record, which is why that happens once. */
const resultSchema = clearingRecordSchema
  .pick({ number: true, isReversal: true, type: true, amount: true, reference: true, label: true })
  .extend({
    position: z.int(),
    /** The table reserves the name `kind`. */
    recordKind: recordKindSchema,
    outcome: clearingOutcomeSchema,
    matchedBy: matchedBySchema.optional(),
    cause: suspenseCauseSchema.optional(),
    lastFour: z.string().optional(),
    cardId: z.string().optional(),
    lifecycleId: z.string().optional(),
    suspenseId: z.string().optional(),
    /** The whole of a presentment, encrypted, for a chargeback to repeat. */
    sealed: z.string().optional(),
  });
export type RecordResult = z.infer<typeof resultSchema>;

export const results = itemKind('clearing-record', resultSchema);
export const resultRef = (fileId: string, position: number) => results.at(`clearing-record#${fileId}#${position}`);

export const sealRecord = (vault: PanVault, fileId: string, position: number, record: ClearingRecord): string =>
  vault.encrypt(toJson(record), resultRef(fileId, position).key.pk);

/** The record that made this transaction, with its PAN and its fields. Undefined if a message made it. */
export async function readPresentment(
  unit: UnitOfWork,
  vault: PanVault,
  { decision }: Transaction,
): Promise<ClearingRecord | undefined> {
  if (!decision?.presentedIn) return undefined;
  const ref = resultRef(decision.presentedIn.fileId, decision.presentedIn.record);
  const sealed = (await unit.read(ref))?.sealed;
  return sealed === undefined ? undefined : clearingRecordSchema.parse(JSON.parse(vault.decrypt(sealed, ref.key.pk)));
}
