import { memberDirectory, members } from '../../banking/member-items.ts';
import { keyDirectory, paymentKeys } from '../../hsm/key-store/payment-keys.ts';
import type { Item } from '../../platform/table/table.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { terminalDirectory, terminals } from '../../terminals/terminal-items.ts';
import type { MigrationStep } from './step.ts';

function entryOf(item: Item) {
  if (item.kind === paymentKeys.name) return keyDirectory.entryRef(paymentKeys.parse(item).name);
  if (item.kind === members.name) return memberDirectory.entryRef(members.parse(item).id);
  const { link, id } = terminals.parse(item);
  return terminalDirectory(link).entryRef(id);
}

export const listInDirectories: MigrationStep = {
  name: 'directories',
  purpose: 'lists each terminal, member and payment key',
  kinds: [terminals.name, members.name, paymentKeys.name],
  migrate: ({ table }, item) =>
    transact(table, async (unit) => {
      const ref = entryOf(item);
      if (await unit.read(ref)) return false;
      unit.put(ref, {});
      return true;
    }),
};
