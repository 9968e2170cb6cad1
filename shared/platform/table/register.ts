import * as z from 'zod';
import { itemKind, readItem } from './item-kind.ts';
import type { Table } from './table.ts';
import type { UnitOfWork } from './unit-of-work.ts';

/** All the ids that one commit added, so that an import writes one item for many rows. */
const entries = itemKind('register', z.object({ ids: z.array(z.string()) }));

export const registerPositionPattern = /^\d{1,3}#./s;

/** A list of everything of one sort that was ever made, in the order of its making. */
export function register(name: string) {
  const partition = `register#${name}`;
  const entryRef = (firstId: string, atMs: number) =>
    entries.at(partition, `${new Date(atMs).toISOString()}#${firstId}`);
  const positioned = (sortKey: string, ids: readonly string[]) =>
    ids.map((id, index) => ({ id, position: `${index}#${sortKey}` })).reverse();

  async function restOfEntry(table: Table, position: string) {
    const sortKey = position.slice(position.indexOf('#') + 1);
    const { ids = [] } = (await readItem(table, entries.at(partition, sortKey))) ?? {};
    return { sortKey, found: positioned(sortKey, ids.slice(0, Number.parseInt(position, 10))) };
  }

  return {
    name,
    entryRef,

    add(unit: UnitOfWork, ids: readonly string[], atMs: number): void {
      if (ids[0] !== undefined) unit.put(entryRef(ids[0], atMs), { ids: [...ids] });
    },

    /** Up to `count` ids that follow the position `after`, newest first. */
    async newest(table: Table, count: number, after?: string) {
      const begun = after === undefined ? undefined : await restOfEntry(table, after);
      const [sortKey, found] = [begun?.sortKey, begun?.found ?? []];
      for await (const item of table.query(partition, {
        descending: true,
        after: sortKey,
        pageSize: Math.min(count, 1_000),
      })) {
        if (found.push(...positioned(item.sk, entries.parse(item).ids)) >= count) break;
      }
      return found.slice(0, count);
    },
  };
}

export type Register = ReturnType<typeof register>;
