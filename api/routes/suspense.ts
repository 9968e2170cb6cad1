import * as z from 'zod';
import { suspenseCauseSchema } from '../../shared/clearing/results.ts';
import { resolutionOutcomeSchema, type SuspenseItem } from '../../shared/clearing/suspense.ts';
import { acceptorSchema } from '../../shared/model/acceptor.ts';
import { recordKindSchema } from '../../shared/model/cleared.ts';
import { transactionTypeSchema } from '../../shared/model/transaction-type.ts';
import {
  listSuspenseItems,
  postSuspenseItem,
  showSuspenseItem,
  writeOffSuspenseItem,
} from '../../shared/operations/clearing/suspense.ts';
import { route } from '../route.ts';
import {
  amountInput,
  moneyView,
  pageQuery,
  pageView,
  timeText,
  toMoneyView,
  toPageView,
  toTimeText,
} from '../schemas.ts';
import { accountIdInput } from './accounts.ts';

const itemView = z
  .object({
    id: z.string(),
    link: z.string(),
    fileId: z.string(),
    position: z.int(),
    cause: suspenseCauseSchema,
    status: z.enum(['open', ...resolutionOutcomeSchema.options]),
    amount: moneyView.describe('As the network settled it: above zero if the issuer has paid.'),
    kind: recordKindSchema,
    type: transactionTypeSchema,
    reversal: z.boolean(),
    reference: z.string().nullable(),
    lastFour: z.string().nullable(),
    date: z.iso.date().nullable(),
    acceptor: acceptorSchema,
    accountId: z.string().nullable(),
    posted: moneyView.nullable().describe('What that account was debited, or below zero credited.'),
    createdAt: timeText,
    resolvedAt: timeText.nullable(),
  })
  .meta({ id: 'SuspenseItem' });

const toItemView = ({ record, resolution, amount, atMs, lastFour, ...item }: SuspenseItem) => ({
  ...item,
  status: resolution?.outcome ?? ('open' as const),
  amount: toMoneyView(amount),
  kind: record.kind,
  type: record.type,
  reversal: record.isReversal ?? false,
  reference: record.reference ?? null,
  lastFour: lastFour ?? null,
  date: record.date ?? null,
  acceptor: record.acceptor,
  accountId: resolution?.accountId ?? null,
  posted: resolution?.posted ? toMoneyView(resolution.posted) : null,
  createdAt: toTimeText(atMs),
  resolvedAt: resolution ? toTimeText(resolution.atMs) : null,
});

export const suspenseRoutes = [
  route({
    method: 'get',
    path: '/v1/suspense-items',
    summary: 'List the records of clearing files that no account could take',
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, status: z.enum(['open', 'resolved']).default('open') }),
    response: pageView(itemView),
    run: async ({ query: { status, ...page } }, perform) =>
      toPageView(await perform(listSuspenseItems, { ...page, resolved: status === 'resolved' }), toItemView),
  }),
  route({
    method: 'get',
    path: '/v1/suspense-items/{id}',
    summary: 'Show a suspense item',
    access: 'viewer',
    response: itemView,
    run: async ({ params }, perform) => toItemView(await perform(showSuspenseItem, params)),
  }),
  route({
    method: 'post',
    path: '/v1/suspense-items/{id}/post',
    summary: 'Post a suspense item to an account',
    access: 'admin',
    body: z.strictObject({ accountId: accountIdInput, amountMinor: amountInput.optional() }),
    response: itemView,
    run: async ({ params, body }, perform) =>
      toItemView(await perform(postSuspenseItem, { ...params, account: body.accountId, amount: body.amountMinor })),
  }),
  route({
    method: 'post',
    path: '/v1/suspense-items/{id}/write-off',
    summary: 'Write a suspense item off',
    access: 'admin',
    response: itemView,
    run: async ({ params }, perform) => toItemView(await perform(writeOffSuspenseItem, params)),
  }),
];
