import * as z from 'zod';
import { findLifecycle, type StoredLifecycle } from '../../ledger/lifecycle/read-lifecycle.ts';
import { toTransactionView } from '../../ledger/lifecycle/transaction-view.ts';
import { notFound } from '../../platform/refusal.ts';
import type { Table } from '../../platform/table/table.ts';
import { operation } from '../operation.ts';

/** The `lifecycleId` or the `transactionId` of one of its events. */
export const transactionNameSchema = z.strictObject({ id: z.string().min(1) });

const longestId = 200;

export async function findTransaction(table: Table, id: string): Promise<StoredLifecycle> {
  const lifecycle = id.length > longestId ? undefined : await findLifecycle(table, id);
  if (!lifecycle) throw notFound('transaction-not-found', 'no transaction has that id');
  return lifecycle;
}

export const showTransaction = operation(transactionNameSchema, async ({ table }, _by, { id }) =>
  toTransactionView(await findTransaction(table, id)),
);
