import * as z from 'zod';
import { accountRef, accountRegister } from '../../ledger/accounts.ts';
import { listOldAccounts } from '../migration/card-steps.ts';
import { pendingMigration } from '../migration/unlisted.ts';
import { operation } from '../operation.ts';
import { pageInput } from '../paging.ts';
import { registerPage } from '../register-page.ts';

export const listAccounts = operation(z.strictObject(pageInput), async ({ table }, _by, page) => {
  // Asked first, so that a page which the migration's end has overtaken still says so.
  const pending = await pendingMigration(table, listOldAccounts);
  return { ...(await registerPage(table, accountRegister, page, accountRef)), ...pending };
});
