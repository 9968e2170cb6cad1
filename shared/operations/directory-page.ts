import type { Directory } from '../platform/table/directory.ts';
import type { ItemKind, Ref } from '../platform/table/item-kind.ts';
import { listInDirectories } from './migration/directory-step.ts';
import { isMigrated } from './migration/migrate.ts';
import { pendingMigration } from './migration/unlisted.ts';
import { type Page, type PageRequest, paging } from './paging.ts';
import type { ListPorts } from './ports.ts';
import { readPage } from './register-page.ts';

interface Listed<T> {
  readonly directory: Directory;
  readonly kind: ItemKind<T>;
  readonly refOf: (id: string) => Ref<T>;
  /** Undefined for an item of the kind that belongs in another directory. */
  readonly idOf: (item: T) => string | undefined;
}

/** A page of a directory's items. What version 0.1.0 stored is in no directory until it is migrated. */
export async function directoryPage<T>(
  { table, mayScan }: ListPorts,
  listed: Listed<T>,
  request: PageRequest,
): Promise<Page<T> & { migrationPending?: true }> {
  const { directory, kind, refOf, idOf } = listed;
  const { after, pageOf, pageAmong } = paging(directory.name, request);
  if (mayScan && !(await isMigrated(table, listInDirectories))) {
    const all = await Array.fromAsync(table.scan([kind.name]), kind.parse);
    return pageAmong(
      all.filter((item) => idOf(item) !== undefined),
      (item) => idOf(item) ?? '',
    );
  }
  const pending = await pendingMigration(table, listInDirectories);
  const found = (await directory.idsAfter(table, after, request.limit + 1)).map((id) => ({ id }));
  const page = await readPage(
    table,
    pageOf(found, ({ id }) => id),
    refOf,
  );
  return { ...page, ...pending };
}
