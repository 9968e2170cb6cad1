import * as z from 'zod';
import { itemKind } from './item-kind.ts';
import type { Table } from './table.ts';

const entries = itemKind('directory', z.object({}));

/** The ids of everything of one sort in their alphabetical order, for items that each have a partition of their own. */
export function directory(name: string) {
  const entryRef = (id: string) => entries.at(`directory#${name}`, id);
  return {
    name,
    /** Put `{}` there in the commit that makes the item. */
    entryRef,

    async idsAfter(table: Table, after: string | undefined, count: number): Promise<string[]> {
      const ids: string[] = [];
      for await (const { sk } of table.query(entryRef('').key.pk, { after, pageSize: Math.min(count, 1_000) })) {
        if (ids.push(sk) === count) break;
      }
      return ids;
    },
  };
}

export type Directory = ReturnType<typeof directory>;
