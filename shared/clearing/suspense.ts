import * as z from 'zod';
import { exceptionRef } from '../ledger/exception-items.ts';
import { clearingOutcomeSchema } from '../model/cleared.ts';
import { formatMoney, moneySchema } from '../model/money.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type Handled, journalRecord, type Posting, plainRecordSchema, traceOf } from './posting.ts';
import { settlementOf } from './record.ts';
import { type SuspenseCause, suspenseCauseSchema } from './results.ts';

export const resolutionOutcomeSchema = clearingOutcomeSchema.extract(['reversed', 'posted-by-operator', 'written-off']);

/** A record that the network has settled and that no account has taken. Its exception item has the same id. */
const suspenseItemSchema = z.object({
  id: z.string(),
  link: z.string(),
  fileId: z.string(),
  position: z.int(),
  atMs: z.int(),
  cause: suspenseCauseSchema,
  /** As the network settled it: above zero if the issuer has paid. */
  amount: moneySchema,
  cardId: z.string().optional(),
  lastFour: z.string().optional(),
  record: plainRecordSchema,
  resolution: z
    .object({
      outcome: resolutionOutcomeSchema,
      atMs: z.int(),
      accountId: z.string().optional(),
      /** What that account was debited, or below zero credited. */
      posted: moneySchema.optional(),
    })
    .optional(),
});
export type SuspenseItem = z.infer<typeof suspenseItemSchema>;

export const suspenseList = (resolved: boolean): string => (resolved ? 'suspense-resolved' : 'suspense');

export const suspenseItems = itemKind('suspense-item', suspenseItemSchema, ({ atMs, resolution }) => ({
  dueList: suspenseList(resolution !== undefined),
  dueAtMs: atMs,
}));
export const suspenseRef = (id: string) => suspenseItems.at(`suspense-item#${id}`);

/** The id of an operator's entry about an item, and of the transaction if it posts one. */
export const resolutionIdOf = (id: string): string => `${id}-resolved`;

/** Shows a record to the operators, as an exception item. */
export function raiseRecord({ unit, id, file, position, record, nowMs }: Posting, topic: string, about: string): void {
  const fields = Object.entries({ 25: record.reasonCode, 31: record.reference, 38: record.approvalCode });
  unit.put(exceptionRef(id), {
    id,
    link: file.link,
    atMs: nowMs,
    topic,
    detail: `${about}, record ${position} of clearing file ${file.id}`,
    message: {
      mti: traceOf(record).mti,
      fields: Object.fromEntries(fields.flatMap(([n, text]) => (text ? [[n, text]] : []))),
    },
  });
}

export function suspend(posting: Posting, cause: SuspenseCause): Handled {
  const { unit, id, file, position, record, cardId, lastFour, nowMs } = posting;
  const { settlement: amount } = settlementOf(record);
  if (!amount) throw new Error('a record without an amount cannot go to suspense');
  const place = { link: file.link, fileId: file.id, position };
  unit.put(suspenseRef(id), { id, ...place, atMs: nowMs, cause, amount, cardId, lastFour, record });
  raiseRecord(posting, 'suspense', `${cause}: ${formatMoney(amount)}`);
  journalRecord(posting, 'suspense', { clearing: { suspense: amount } });
  return { outcome: 'suspense', cause, suspenseId: id };
}

/** The first of these items that no one has resolved. */
export async function firstOpen(unit: UnitOfWork, ids: readonly string[]): Promise<SuspenseItem | undefined> {
  return (await Promise.all(ids.map((id) => unit.read(suspenseRef(id))))).find((item) => item && !item.resolution);
}

/** Closes the item and its exception item. The caller writes the journal entry. */
export async function resolve(
  unit: UnitOfWork,
  item: SuspenseItem,
  resolution: NonNullable<SuspenseItem['resolution']>,
) {
  const resolved = { ...item, resolution };
  unit.put(suspenseRef(item.id), resolved);
  const exception = await unit.read(exceptionRef(item.id));
  if (exception) unit.put(exceptionRef(item.id), { settledAtMs: resolution.atMs, ...exception });
  return resolved;
}
