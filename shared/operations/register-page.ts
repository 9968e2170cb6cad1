import type { Ref } from '../platform/table/item-kind.ts';
import { type Register, registerPositionPattern } from '../platform/table/register.ts';
import type { Table } from '../platform/table/table.ts';
import { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type Page, type PageRequest, paging } from './paging.ts';

/** The items that a page of ids names, read in one round trip. */
export async function readPage<T>(
  table: Table,
  page: Page<{ id: string }>,
  refOf: (id: string) => Ref<T>,
): Promise<Page<T>> {
  const unit = new UnitOfWork(table);
  const items = await Promise.all(page.data.map(({ id }) => unit.read(refOf(id))));
  return { ...page, data: items.flatMap((item) => (item === undefined ? [] : [item])) };
}

export async function registerPage<T>(
  table: Table,
  register: Register,
  request: PageRequest,
  refOf: (id: string) => Ref<T>,
) {
  const { after, pageOf } = paging(register.name, request, registerPositionPattern);
  const found = await register.newest(table, request.limit + 1, after);
  return readPage(
    table,
    pageOf(found, ({ position }) => position),
    refOf,
  );
}
