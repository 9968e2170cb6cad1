import * as z from 'zod';
import { moneySchema } from '../model/money.ts';
import { itemKind } from '../platform/table/item-kind.ts';

/**
 * What the reference of a credit, a debit or a transfer was used for.
 * The kind has its name from when there were only credits.
 */
export const orderReceipts = itemKind(
  'credit',
  z.object({ accountId: z.string(), toAccountId: z.string().optional(), amount: moneySchema }),
);
