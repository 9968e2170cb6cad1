import { shortenedFields } from '../model/kept-message.ts';
import { toAttributes } from '../platform/table/attributes.ts';
import { itemBytes } from '../platform/table/limits.ts';
import { lifecycleOf } from './rules/lifecycle.ts';
import type { Transaction } from './rules/transaction.ts';
import { transactionRef, transactions } from './transactions.ts';

/** DynamoDB bills a write by each of these that the item begins. */
const unitBytes = 1_024;

/**
 * Keeps less of a plain purchase's fields where they alone would make its item cost another write unit. Chip purchases,
 * and messages that follow another, keep theirs whatever the cost.
 */
export function withFieldsThatFit(transaction: Transaction): Transaction {
  const { id, decision } = transaction;
  if (!decision?.fields || decision.chip || lifecycleOf(transaction)?.id !== id) return transaction;
  const overBytes = itemBytes(toAttributes(transactions.toItem(transactionRef(id).key, transaction, 1))) - unitBytes;
  const roomBytes = Buffer.byteLength(decision.fields) - overBytes;
  if (overBytes <= 0 || roomBytes < 0) return transaction;
  return { ...transaction, decision: { ...decision, fields: shortenedFields(decision.fields, roomBytes) } };
}
