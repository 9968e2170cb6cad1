import type { Money } from '../model/money.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import { register } from '../platform/table/register.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { accountPartition, writeEntry } from './journal.ts';
import type { AccountNote } from './lifecycle/sole-card.ts';
import { type Account, accountSchema, type Movement } from './rules/account.ts';

export const accounts = itemKind('account', accountSchema);
export const accountRef = (accountId: string) => accounts.at(`account#${accountId}`);

export const accountRegister = register('accounts');

/** The account must not exist yet. The caller adds it to `accountRegister`, with the others of its commit. */
export function openAccount(
  unit: UnitOfWork,
  id: string,
  { minor, currency }: Money,
  nowMs: number,
  labels: Pick<Account, 'name' | 'memo'> = {},
): Account {
  const balances = { currency, ledgerMinor: minor, availableMinor: minor };
  const account = { id, ...balances, ...labels, createdAtMs: nowMs };
  unit.put(accountRef(id), account);
  const movements = [{ accountId: id, ...balances }];
  writeEntry(unit, accountPartition(id), {
    id: `opening:${id}`,
    event: 'opening',
    atMs: nowMs,
    movements,
    totalsEntries: [],
  });
  return account;
}

/** The caller writes the journal entry. With `withinFunds`, the commit fails rather than overspend. */
export function moveAccount(unit: UnitOfWork, movement: Movement, withinFunds: boolean, note?: AccountNote): void {
  const { ledgerMinor, availableMinor, external } = movement;
  if (external) return;
  unit.add({
    key: accountRef(movement.accountId).key,
    deltas: { ledgerMinor, availableMinor },
    mustExist: true,
    ...note,
    atLeast: withinFunds && availableMinor < 0n ? { attribute: 'availableMinor', value: -availableMinor } : undefined,
  });
}
