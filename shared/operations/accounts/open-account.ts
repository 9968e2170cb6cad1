import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { accountRef, accountRegister, openAccount } from '../../ledger/accounts.ts';
import { currencySettingSchema } from '../../model/currency.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { labelChangesInput, labelsInput, refusePansIn, relabelled } from '../labels.ts';
import { operation } from '../operation.ts';
import { accountNameSchema, findAccount } from './find-account.ts';

/** Opens an empty account under an id of the host's choosing. */
export const openEmptyAccount = operation(
  z.strictObject({ currency: currencySettingSchema, ...labelsInput }),
  async (ports, by, { currency, ...labels }) => {
    const vault = await ports.vault();
    return transact(ports.table, async (unit) => {
      await refusePansIn(unit, vault, labels);
      const id = `acct_${randomBytes(14).toString('base64url')}`;
      accountRegister.add(unit, [id], by.atMs);
      writeAuditRecord(unit, { ...by, action: 'accounts open', subject: id, detail: { currency } });
      return openAccount(unit, id, { minor: 0n, currency }, by.atMs, labels);
    });
  },
);

export const updateAccount = operation(
  z.strictObject({ account: accountNameSchema, ...labelChangesInput }),
  async (ports, by, { account, ...labels }) => {
    const vault = await ports.vault();
    return transact(ports.table, async (unit) => {
      await refusePansIn(unit, vault, labels);
      const { after, changed } = relabelled(await findAccount(unit, vault, account), labels);
      if (changed.length === 0) return after;
      // Every posting raises the item's version, so this cannot put back an older balance.
      unit.put(accountRef(after.id), after);
      const detail = { changed: changed.join(', ') };
      writeAuditRecord(unit, { ...by, action: 'accounts update', subject: after.id, detail });
      return after;
    });
  },
);
