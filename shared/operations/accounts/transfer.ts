import { conflict, invalid } from '../../platform/refusal.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { accountNameSchema, findAccount } from './find-account.ts';
import { accountAfter, orderSchema, postOrder } from './post-order.ts';

/** Moves available money between two accounts of one currency, in one commit. */
export const transferFunds = operation(orderSchema.extend({ to: accountNameSchema }), async (ports, by, given) => {
  const vault = await ports.vault();
  return transact(ports.table, async (unit) => {
    const [account, toAccount] = await Promise.all([
      findAccount(unit, vault, given.account),
      findAccount(unit, vault, given.to),
    ]);
    if (account.id === toAccount.id) throw invalid('same-account', 'a transfer needs two different accounts');
    if (account.currency !== toAccount.currency) {
      throw conflict('currency-mismatch', 'the accounts are in different currencies');
    }
    const posted = await postOrder(unit, vault, by, { ...given, event: 'transfer', account, toAccount });
    const { movedMinor } = posted;
    return { ...posted, account: accountAfter(account, movedMinor), toAccount: accountAfter(toAccount, -movedMinor) };
  });
});
