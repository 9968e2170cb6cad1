import * as z from 'zod';
import type { Account } from '../../shared/ledger/rules/account.ts';
import { creditAccount, debitAccount } from '../../shared/operations/accounts/credit-account.ts';
import { showAccount } from '../../shared/operations/accounts/find-account.ts';
import { listAccounts } from '../../shared/operations/accounts/list-accounts.ts';
import { openEmptyAccount, updateAccount } from '../../shared/operations/accounts/open-account.ts';
import { maxReferenceLength } from '../../shared/operations/accounts/post-order.ts';
import { transferFunds } from '../../shared/operations/accounts/transfer.ts';
import { labelChangesInput, labelsInput } from '../../shared/operations/labels.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { mostParamLength } from '../read-request.ts';
import { route } from '../route.ts';
import {
  amountInput,
  currencyInput,
  currencyText,
  migratedPageView,
  minorText,
  pageQuery,
  timeText,
  toPageView,
  toTimeText,
} from '../schemas.ts';

export const accountIdInput = z.string().min(1).max(mostParamLength);

const accountView = z
  .object({
    id: z.string(),
    currency: currencyText,
    ledgerMinor: minorText,
    availableMinor: minorText,
    name: z.string().nullable(),
    memo: z.string().nullable(),
    createdAt: timeText.nullable().meta({ description: 'Null for an account that release 0.1.0 opened.' }),
  })
  .meta({ id: 'Account' });

const toAccountView = ({ id, currency, ledgerMinor, availableMinor, name, memo, createdAtMs }: Account) => ({
  id,
  currency,
  ledgerMinor: String(ledgerMinor),
  availableMinor: String(availableMinor),
  name: name ?? null,
  memo: memo ?? null,
  createdAt: createdAtMs === undefined ? null : toTimeText(createdAtMs),
});

const orderInput = z.strictObject({
  amountMinor: amountInput,
  reference: z
    .string()
    .min(1)
    .max(maxReferenceLength)
    .meta({ description: 'Your name for it, among all of its kind on the host. Giving it again moves nothing.' }),
});

const orderView = z
  .object({
    id: z.string().meta({ description: 'The id of its published event.' }),
    accountId: z.string(),
    amountMinor: minorText,
    currency: currencyText,
    reference: z.string(),
    repeated: z.boolean().meta({ description: 'It was made before under this reference, so nothing moved now.' }),
    account: accountView,
  })
  .meta({ id: 'AccountMovement' });

const toOrderView = ({ id, amount, reference, movedMinor, account }: ValueOf<typeof debitAccount>) => ({
  id,
  accountId: account.id,
  amountMinor: String(amount.minor),
  currency: amount.currency,
  reference,
  repeated: movedMinor === 0n,
  account: toAccountView(account),
});

const orderOf = (account: string, { amountMinor, reference }: z.output<typeof orderInput>) => ({
  account,
  amount: amountMinor,
  reference,
});

export const accountRoutes = [
  route({
    method: 'post',
    path: '/v1/accounts',
    summary: 'Open an empty account',
    access: 'admin',
    body: z.strictObject({ currency: currencyInput, ...labelsInput }),
    status: 201,
    response: accountView,
    run: async ({ body }, perform) => toAccountView(await perform(openEmptyAccount, body)),
  }),
  route({
    method: 'get',
    path: '/v1/accounts',
    summary: 'List accounts',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: migratedPageView(accountView),
    run: async ({ query }, perform) => toPageView(await perform(listAccounts, query), toAccountView),
  }),
  route({
    method: 'get',
    path: '/v1/accounts/{id}',
    summary: 'Show an account and its balances',
    access: 'viewer',
    response: accountView,
    run: async ({ params }, perform) => toAccountView(await perform(showAccount, { account: params.id })),
  }),
  route({
    method: 'patch',
    path: '/v1/accounts/{id}',
    summary: "Change an account's name or memo",
    access: 'admin',
    body: z.strictObject(labelChangesInput),
    response: accountView,
    run: async ({ params, body }, perform) =>
      toAccountView(await perform(updateAccount, { account: params.id, ...body })),
  }),
  route({
    method: 'post',
    path: '/v1/accounts/{id}/credits',
    summary: 'Add money to an account',
    access: 'admin',
    body: orderInput,
    status: 201,
    response: orderView,
    run: async ({ params, body }, perform) => toOrderView(await perform(creditAccount, orderOf(params.id, body))),
  }),
  route({
    method: 'post',
    path: '/v1/accounts/{id}/debits',
    summary: 'Take available money from an account',
    access: 'admin',
    body: orderInput,
    status: 201,
    response: orderView,
    run: async ({ params, body }, perform) => toOrderView(await perform(debitAccount, orderOf(params.id, body))),
  }),
  route({
    method: 'post',
    path: '/v1/accounts/{id}/transfers',
    summary: 'Move available money to another account in the same currency',
    access: 'admin',
    body: orderInput.extend({ toAccountId: accountIdInput }),
    status: 201,
    response: z
      .object({ ...orderView.shape, toAccountId: z.string(), toAccount: accountView })
      .meta({ id: 'Transfer' }),
    async run({ params, body }, perform) {
      const { toAccount, ...posted } = await perform(transferFunds, {
        ...orderOf(params.id, body),
        to: body.toAccountId,
      });
      return { ...toOrderView(posted), toAccountId: toAccount.id, toAccount: toAccountView(toAccount) };
    },
  }),
];
