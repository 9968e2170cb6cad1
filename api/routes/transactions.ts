import * as z from 'zod';
import { transactionView } from '../../shared/ledger/lifecycle/transaction-view.ts';
import { listTransactions, transactionFilter } from '../../shared/operations/transactions/list-transactions.ts';
import { releaseHold } from '../../shared/operations/transactions/release-hold.ts';
import { showMessages } from '../../shared/operations/transactions/show-messages.ts';
import { showTransaction } from '../../shared/operations/transactions/show-transaction.ts';
import { route } from '../route.ts';
import { migratedPageView, pageQuery, timeInput } from '../schemas.ts';

const messageView = z
  .object({
    eventId: z.string(),
    mti: z.string(),
    fields: z.array(
      z.object({
        number: z.int(),
        name: z.string().optional(),
        value: z.string().nullable().meta({ description: 'Null if the field came and its value was not kept.' }),
        meaning: z.string().optional(),
      }),
    ),
    chip: z.array(z.object({ tag: z.string(), name: z.string(), value: z.string(), meanings: z.array(z.string()) })),
  })
  .meta({ id: 'TransactionMessage' });

export const transactionRoutes = [
  route({
    method: 'get',
    path: '/v1/transactions',
    summary: 'List transactions, newest first',
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, ...transactionFilter, from: timeInput.optional(), to: timeInput.optional() }),
    response: migratedPageView(transactionView),
    run: ({ query: { from, to, ...query } }, perform) =>
      perform(listTransactions, { ...query, fromMs: from, toMs: to }),
  }),
  route({
    method: 'get',
    path: '/v1/transactions/{id}',
    summary: 'Show a transaction with all its events',
    access: 'viewer',
    response: transactionView,
    run: ({ params }, perform) => perform(showTransaction, params),
  }),
  route({
    method: 'get',
    path: '/v1/transactions/{id}/messages',
    summary: "Show what was kept of a transaction's ISO 8583 messages, with the chip's data explained",
    access: 'viewer',
    response: z.object({ data: z.array(messageView) }),
    run: async ({ params }, perform) => ({ data: await perform(showMessages, params) }),
  }),
  route({
    method: 'post',
    path: '/v1/transactions/{id}/release',
    summary: 'Give back what a transaction holds',
    access: 'admin',
    response: transactionView,
    run: ({ params }, perform) => perform(releaseHold, params),
  }),
];
