import { toAttributes } from '../../shared/platform/table/attributes.ts';
import { itemBytes, keyOf } from '../../shared/platform/table/limits.ts';
import { memoryTable } from './memory-table.ts';

export const bytesOf = (item) => (item ? itemBytes(toAttributes(item)) : 0);

const indexKeyOf = (item) => (item?.dueList === undefined ? undefined : `${item.dueList} ${item.dueAtMs}`);

/** As DynamoDB bills a write in a transaction: twice for each KB, and once for each key that the index gains or loses. */
function unitsOf(before, after) {
  const indexKeys = [indexKeyOf(before), indexKeyOf(after)];
  const indexWrites = indexKeys[0] === indexKeys[1] ? 0 : indexKeys.filter(Boolean).length;
  return 2 * Math.max(1, Math.ceil(Math.max(bytesOf(before), bytesOf(after)) / 1_024)) + indexWrites;
}

/** A table that counts the write units of its commits, and keeps the items that they leave. */
export function billedTable(inner = memoryTable()) {
  let bill = { units: 0, items: [] };
  async function commit(writes) {
    const keys = writes.map(keyOf).map(({ pk, sk }) => ({ pk, sk }));
    const before = await inner.get(keys);
    if (!(await inner.commit(writes))) return false;
    for (const [index, after] of (await inner.get(keys)).entries()) {
      bill.units += unitsOf(before[index], after);
      if (after) bill.items.push(after);
    }
    return true;
  }
  return {
    table: { ...inner, commit },
    async billOf(work) {
      bill = { units: 0, items: [] };
      await work();
      return bill;
    },
  };
}
