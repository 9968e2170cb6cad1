import * as z from 'zod';
import { accountRef, accountRegister } from '../../ledger/accounts.ts';
import { operation } from '../operation.ts';
import { pageInput } from '../paging.ts';
import { registerPage } from '../register-page.ts';

export const listAccounts = operation(z.strictObject(pageInput), ({ table }, _by, page) =>
  registerPage(table, accountRegister, page, accountRef),
);
