import * as z from 'zod';
import { disputeLists, listed, readDisputes } from '../../disputes/dispute-items.ts';
import { disputeStatusSchema } from '../../model/dispute-step.ts';
import { invalid } from '../../platform/refusal.ts';
import { fittedKey } from '../../platform/table/item-kind.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { safRef } from '../../switch/store-and-forward/saf-items.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';
import { showDispute } from './shown-dispute.ts';
import { disputeIdInput, findDispute } from './take-step.ts';

/** `delivery` is the state of a chargeback's store-and-forward message. */
export const getDispute = operation(disputeIdInput, async ({ table, now }, _by, { id }) => {
  const unit = new UnitOfWork(table);
  const dispute = await findDispute(unit, id);
  const messageId = dispute.chargeback?.messageId;
  const saf = messageId === undefined ? undefined : await unit.read(safRef(messageId));
  return { ...showDispute(dispute, now()), delivery: saf?.state };
});

const listSchema = z.strictObject({
  ...pageInput,
  status: disputeStatusSchema.optional(),
  transactionId: z.string().optional(),
  cardId: z.string().optional(),
  accountId: z.string().optional(),
  /** Only those past a deadline, the longest overdue first. */
  overdue: z.boolean().optional(),
});

function listFor({ transactionId, cardId, accountId, status, overdue }: z.infer<typeof listSchema>): string {
  if (transactionId !== undefined) return disputeLists.transaction(transactionId);
  if (cardId !== undefined) return disputeLists.card(cardId);
  if (accountId !== undefined) return disputeLists.account(accountId);
  if (overdue) return disputeLists.due;
  return status ? disputeLists.status(status) : disputeLists.all;
}

/** Newest first. It reads the narrowest list, and the other filters may then leave a page short. */
export const listDisputes = operation(listSchema, async ({ table, now }, _by, input) => {
  const { limit, cursor, ...filters } = input;
  if (filters.overdue === false) throw invalid('invalid-input', 'it can only be true', { property: 'overdue' });
  const [list, nowMs] = [fittedKey(listFor(input)), now()];
  const { after, pageOf } = paging(list, input);
  const isByDeadline = list === disputeLists.due;
  const found = await listed(table, list, limit + 1, { after, descending: !isByDeadline });
  const due = isByDeadline ? found.filter(({ position }) => position < new Date(nowMs).toISOString()) : found;
  const { data, nextCursor } = pageOf(due, ({ position }) => position);
  const disputes = await readDisputes(
    new UnitOfWork(table),
    data.map(({ id }) => id),
  );
  const wanted = Object.entries(filters).filter(([, value]) => value !== undefined);
  const shown = disputes.map((each) => showDispute(each, nowMs));
  return {
    data: shown.filter((each) => wanted.every(([name, value]) => Reflect.get(each, name) === value)),
    nextCursor,
  };
});
