import { type Attributes, toAttributes } from './attributes.ts';
import { checkItems, checkWrites, keyOf } from './limits.ts';
import type { Addition, Key, Write } from './table.ts';

/** What a commit does to one item. An item that does not exist is undefined. */
export interface Change {
  readonly key: Key;
  readonly before: Attributes | undefined;
  readonly after: Attributes | undefined;
}

function holds(write: Write, stored: Attributes | undefined): boolean {
  if (write.kind !== 'add') {
    return write.expectedVersion === 0 ? !stored : stored?.version?.N === `${write.expectedVersion}`;
  }
  const { mustExist, atLeast, unlessPresent } = write;
  if (mustExist && !stored) return false;
  if (unlessPresent && stored?.[unlessPresent]) return false;
  if (!atLeast) return true;
  const held = stored?.[atLeast.attribute]?.N;
  return held !== undefined && BigInt(held) >= atLeast.value;
}

function added({ key, deltas, set = {}, remove = [] }: Addition, stored: Attributes | undefined): Attributes {
  const item = { ...stored, ...toAttributes({ pk: key.pk, sk: key.sk }), ...toAttributes(set) };
  for (const name of remove) delete item[name];
  for (const [name, delta] of Object.entries({ ...deltas, version: 1n })) {
    const { N } = item[name] ?? { N: '0' };
    if (N === undefined) throw new Error(`${name} is not a number, and cannot be added to`);
    item[name] = { N: `${BigInt(N) + delta}` };
  }
  return item;
}

function after(write: Write, stored: Attributes | undefined): Attributes | undefined {
  if (write.kind === 'put') return toAttributes(write.item);
  if (write.kind === 'add') return added(write, stored);
  return write.kind === 'check' ? stored : undefined;
}

/**
 * DynamoDB's transaction, for the tables that stand in for it. Gives the changes to make, or undefined if a condition
 * fails, and throws at what DynamoDB refuses. For a put or a delete, `read` may give an item's version alone.
 */
export function planCommit(
  writes: readonly Write[],
  read: (key: Key, write: Write) => Attributes | undefined,
): Change[] | undefined {
  checkWrites(writes);
  const steps = writes.map((write) => {
    const key = keyOf(write);
    const before = read(key, write);
    return { key, before, after: after(write, before), allowed: holds(write, before) };
  });
  checkItems(steps.map((step) => step.after ?? {}));
  return steps.every(({ allowed }) => allowed) ? steps.filter((step) => step.after !== step.before) : undefined;
}
