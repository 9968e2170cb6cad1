import type { HostPorts } from '../../cards/ports.ts';
import { entriesOf, journal } from '../../ledger/journal.ts';
import { placeOldEntry } from '../../ledger/lifecycle/place-old-entry.ts';
import { days, daysPartition } from '../../ledger/totals/days.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import type { MigrationStep } from './step.ts';

export const listOldTransactions: MigrationStep = {
  name: 'transactions',
  purpose: 'joins the messages of each purchase, and lists it',
  kinds: [journal.name],
  migrate: ({ table }, item) => transact(table, (unit) => placeOldEntry(unit, item.pk, journal.parse(item))),
};

export const dateBusinessDays: MigrationStep = {
  name: 'business-days',
  purpose: 'records when each business day opened',
  kinds: [days.name],
  async migrate({ table, now }, item) {
    const day = days.parse(item);
    if (item.pk !== daysPartition(day.link) || day.openedAtMs !== undefined) return false;
    const first = await entriesOf(table, day, { pageSize: 1 })[Symbol.asyncIterator]().next();
    const ref = days.at(item.pk, item.sk);
    return transact(table, async (unit) => {
      if ((await unit.read(ref))?.openedAtMs !== undefined) return false;
      unit.put(ref, { ...day, openedAtMs: first.done ? now() : first.value.atMs });
      return true;
    });
  },
};

/** The days are dated after the transactions are listed, so a first day without a date means that they may not be. */
export async function hasUnlistedTransactions({ table, config }: HostPorts): Promise<boolean> {
  const firstDays = await Promise.all(
    Object.keys(config.links).map((link) =>
      table.query(daysPartition(link), { pageSize: 1 })[Symbol.asyncIterator]().next(),
    ),
  );
  return firstDays.some(({ done, value }) => !done && days.parse(value).openedAtMs === undefined);
}
