import * as z from 'zod';
import { findLifecycles } from '../../ledger/lifecycle/find-lifecycles.ts';
import { positionOf } from '../../ledger/lifecycle/listings.ts';
import { toTransactionView } from '../../ledger/lifecycle/transaction-view.ts';
import { transactionStatusSchema } from '../../ledger/rules/transaction.ts';
import { invalid } from '../../platform/refusal.ts';
import { hasUnlistedTransactions } from '../migration/transaction-steps.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';

const name = z.string().min(1).max(200).optional();

export const transactionFilter = {
  cardId: name,
  accountId: name,
  status: transactionStatusSchema.optional(),
  rrn: name,
};

const inputSchema = z.strictObject({
  ...pageInput,
  ...transactionFilter,
  /** In place of `cardId`. */
  pan: z.string().optional(),
  /** Those that began at this time or later, and before `toMs`. */
  fromMs: z.number().optional(),
  toMs: z.number().optional(),
});

/** Later times would not sort as text. */
const endOfTimeMs = Date.UTC(9999, 0);

const positionPattern = {
  test: (position: string) =>
    /^[1-8]\d{3}-[\d-]{5}T[\d:.]{12}Z(#|$)/.test(position) && Date.parse(position.slice(0, 24)) >= 0,
};

/** Newest first. `migrationPending` says that those of an earlier release may be missing. */
export const listTransactions = operation(inputSchema, async (ports, _by, { limit, cursor, pan, toMs, ...filter }) => {
  if (toMs !== undefined && (filter.fromMs ?? toMs) > toMs) {
    throw invalid('invalid-period', 'the period ends before it begins', { property: 'to' });
  }
  const { after, pageOf, cursorAt } = paging('transactions', { limit, cursor }, positionPattern);
  const to = new Date(Math.max(0, Math.min(toMs ?? endOfTimeMs, endOfTimeMs))).toISOString();
  const cardId = pan === undefined ? filter.cardId : (await ports.vault()).cardId(pan);
  const [{ found, stoppedAt }, migrationPending] = await Promise.all([
    findLifecycles(ports.table, {
      links: Object.keys(ports.config.links),
      filter: { ...filter, cardId },
      before: after !== undefined && after < to ? after : to,
      count: limit + 1,
    }),
    hasUnlistedTransactions(ports),
  ]);
  const { data, nextCursor } = pageOf(found, positionOf);
  return {
    data: data.map(toTransactionView),
    nextCursor: stoppedAt === undefined ? nextCursor : cursorAt(stoppedAt),
    ...(migrationPending && { migrationPending }),
  };
});
