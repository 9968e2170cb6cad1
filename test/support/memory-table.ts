import { type Attributes, fromAttributes } from '../../shared/platform/table/attributes.ts';
import { checkKey, checkPartitionKey } from '../../shared/platform/table/limits.ts';
import { planCommit } from '../../shared/platform/table/plan-commit.ts';
import { keyText, type Table } from '../../shared/platform/table/table.ts';

const byText = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** The items that share each value of one attribute, so that a query need not look at the whole table. */
function indexOn(attribute: string) {
  const groups = new Map<string, Map<string, Attributes>>();
  return {
    replace(id: string, old: Attributes | undefined, next: Attributes | undefined) {
      const [from, to] = [old?.[attribute]?.S, next?.[attribute]?.S];
      if (from !== to) groups.get(from)?.delete(id);
      if (to !== undefined) groups.set(to, (groups.get(to) ?? new Map()).set(id, next));
    },
    itemsAt: (value: string) => [...(groups.get(value)?.values() ?? [])],
  };
}

/** A `Table` that keeps DynamoDB's conditions, limits and number types. */
export function memoryTable(): Table {
  const stored = new Map<string, Attributes>();
  const [byPartition, byDueList] = [indexOn('pk'), indexOn('dueList')];

  return {
    get: async (keys) =>
      keys.map((key) => {
        checkKey(key);
        const attributes = stored.get(keyText(key));
        return attributes && fromAttributes(attributes);
      }),

    async commit(writes) {
      const changes = planCommit(writes, (key) => stored.get(keyText(key)));
      for (const { key, before, after } of changes ?? []) {
        const id = keyText(key);
        for (const index of [byPartition, byDueList]) index.replace(id, before, after);
        if (after) stored.set(id, after);
        else stored.delete(id);
      }
      return changes !== undefined;
    },

    backoff: async () => {},

    async *query(pk, { prefix = '', descending, after: start } = {}) {
      checkPartitionKey(pk);
      const follows = (sk: string) => !start || byText(sk, start) === (descending ? -1 : 1);
      const items = byPartition.itemsAt(pk).filter(({ sk }) => sk.S.startsWith(prefix) && follows(sk.S));
      yield* items.map(fromAttributes).sort((a, b) => (descending ? byText(b.sk, a.sk) : byText(a.sk, b.sk)));
    },

    async *scan(kinds, { after } = {}) {
      const start = after ? [...stored.keys()].indexOf(keyText(after)) + 1 : 0;
      yield* [...stored.values()]
        .slice(start)
        .filter(({ kind }) => kinds.includes(kind?.S))
        .map(fromAttributes);
    },

    async *due(dueList, untilMs, order) {
      yield* byDueList
        .itemsAt(dueList)
        .filter(({ dueAtMs }) => Number(dueAtMs.N) <= untilMs)
        .map(({ pk, sk, dueAtMs }) => ({ pk: pk.S, sk: sk.S, dueList, dueAtMs: Number(dueAtMs.N) }))
        .sort((a, b) => (a.dueAtMs - b.dueAtMs) * (order ? -1 : 1));
    },
  };
}
