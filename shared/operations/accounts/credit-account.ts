import type * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import type { AuditStamp } from '../../platform/audit-records.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { findAccount } from './find-account.ts';
import { accountAfter, orderSchema, postOrder } from './post-order.ts';

async function post(ports: HostPorts, by: AuditStamp, event: 'credit' | 'debit', given: z.infer<typeof orderSchema>) {
  const vault = await ports.vault();
  return transact(ports.table, async (unit) => {
    const account = await findAccount(unit, vault, given.account);
    const posted = await postOrder(unit, vault, by, { ...given, event, account });
    return { ...posted, account: accountAfter(account, posted.movedMinor) };
  });
}

/** Adds money to an account. `credited` is false if this credit was made before. */
export const creditAccount = operation(orderSchema, async (ports, by, order) => {
  const posted = await post(ports, by, 'credit', order);
  return { ...posted, credited: posted.movedMinor !== 0n };
});

/** Takes money from an account, but no more than is available. */
export const debitAccount = operation(orderSchema, (ports, by, order) => post(ports, by, 'debit', order));
