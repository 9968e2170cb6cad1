import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { billedIn } from '../../clearing/presentment.ts';
import { postToAccount, writeOff } from '../../clearing/resolve-suspense.ts';
import { type SuspenseItem, suspenseItems, suspenseList, suspenseRef } from '../../clearing/suspense.ts';
import type { Account } from '../../ledger/rules/account.ts';
import { Calendar } from '../../ledger/totals/calendar.ts';
import { formatMoney, type Money } from '../../model/money.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, invalid, notFound } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountNameSchema, findAccount } from '../accounts/find-account.ts';
import { amountIn, orderSchema } from '../accounts/post-order.ts';
import { newestPage } from '../exception-items/exception-items.ts';
import { operation } from '../operation.ts';
import { pageInput } from '../paging.ts';

/** Lists the open items of the suspense account, or the resolved ones, newest first. */
export const listSuspenseItems = operation(
  z.strictObject({ ...pageInput, resolved: z.boolean().default(false) }),
  ({ table }, _by, { resolved, ...request }) => newestPage(table, suspenseList(resolved), request, suspenseItems),
);

async function findItem(unit: UnitOfWork, id: string): Promise<SuspenseItem> {
  const item = await unit.read(suspenseRef(id));
  if (!item) throw notFound('suspense-item-not-found', 'there is no suspense item with that id');
  return item;
}

export const showSuspenseItem = operation(z.strictObject({ id: z.string() }), ({ table }, _by, { id }) =>
  findItem(new UnitOfWork(table), id),
);

async function openItem(unit: UnitOfWork, id: string): Promise<SuspenseItem> {
  const item = await findItem(unit, id);
  if (!item.resolution) return item;
  throw conflict('suspense-item-resolved', `that item has been resolved already, as ${item.resolution.outcome}`);
}

/** Opening a day is a commit of its own, so this comes before the operation's. */
async function openDayOf(ports: HostPorts, id: string) {
  const unit = new UnitOfWork(ports.table);
  return new Calendar(ports).readOpenDay(unit, (await findItem(unit, id)).link);
}

function amountFor(account: Account, { record }: SuspenseItem, given: string | bigint | undefined): Money {
  const stated = billedIn(record, account);
  const amount = given === undefined ? stated : amountIn(account.currency, given);
  const property = 'amount';
  if (!amount) {
    throw invalid('amount-needed', "the record has no amount in the account's currency, so give one", { property });
  }
  if (stated && stated.minor !== amount.minor) {
    throw invalid('invalid-amount', `the record's own amount is ${formatMoney(stated)}`, { property });
  }
  return amount;
}

/** Posts an item whatever the account's funds, and with no fee. */
export const postSuspenseItem = operation(
  z.strictObject({ id: z.string(), account: accountNameSchema, amount: orderSchema.shape.amount.optional() }),
  async (ports, by, { id, ...given }) => {
    const [vault, day] = await Promise.all([ports.vault(), openDayOf(ports, id)]);
    return transact(ports.table, async (unit) => {
      const [item, account] = await Promise.all([openItem(unit, id), findAccount(unit, vault, given.account)]);
      const amount = amountFor(account, item, given.amount);
      const detail = { account: account.id, amount: formatMoney(amount) };
      writeAuditRecord(unit, { ...by, action: 'suspense post', subject: id, detail });
      return postToAccount({ unit, vault, day, nowMs: ports.now() }, item, account, amount);
    });
  },
);

export const writeOffSuspenseItem = operation(z.strictObject({ id: z.string() }), async (ports, by, { id }) => {
  const [vault, day] = await Promise.all([ports.vault(), openDayOf(ports, id)]);
  return transact(ports.table, async (unit) => {
    const item = await openItem(unit, id);
    writeAuditRecord(unit, {
      ...by,
      action: 'suspense write-off',
      subject: id,
      detail: { amount: formatMoney(item.amount) },
    });
    return writeOff({ unit, vault, day, nowMs: ports.now() }, item);
  });
});
