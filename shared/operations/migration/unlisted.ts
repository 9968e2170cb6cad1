import { rootKey } from '../../cards/pan-vault.ts';
import { readItem } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import { isMigrated } from './migrate.ts';
import type { MigrationStep } from './step.ts';

/** What a list adds to its page while the step that fills it has items of release 0.1.0 left to do. */
export async function pendingMigration(table: Table, step: MigrationStep): Promise<{ migrationPending?: true }> {
  // The vault's key is older than any card or account.
  const [key, isDone] = await Promise.all([readItem(table, rootKey), isMigrated(table, step)]);
  return key && !key.isAfterLists && !isDone ? { migrationPending: true } : {};
}
