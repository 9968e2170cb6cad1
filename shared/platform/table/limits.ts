import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import type { Attributes } from './attributes.ts';
import { toTransactItem } from './dynamo-writes.ts';
import { type Addition, type Key, keyText, tableLayout, type Write } from './table.ts';

// DynamoDB's quotas, from its developer guide, for the tables that stand in for it. DynamoDB Local forgives some of them.

const maxWrites = 100;
const maxCommitBytes = 4 * 1024 * 1024;
const maxItemBytes = 400 * 1024;
const maxPartitionKeyBytes = 2_048;
const maxSortKeyBytes = 1_024;
const maxExpressionBytes = 4_096;
const maxDepth = 32;
const maxDigits = 38;

const sum = (sizes: readonly number[]) => sizes.reduce((total, bytes) => total + bytes, 0);

function numberBytes(text: string): number {
  // Zeros at either end take no room, which matters only near the limit.
  const digits = text.length <= maxDigits ? text.length : text.replace(/\D/g, '').replace(/^0+|0+$/g, '').length;
  if (digits > maxDigits) throw new Error(`a number has over ${maxDigits} digits`);
  return Math.ceil(digits / 2) + 1;
}

function bytesOf(value: AttributeValue, depth: number): number {
  if (depth > maxDepth) throw new Error(`an attribute is nested over ${maxDepth} deep`);
  if (value.S !== undefined) return Buffer.byteLength(value.S);
  if (value.N !== undefined) return numberBytes(value.N);
  if (value.M) return 3 + Object.keys(value.M).length + itemBytes(value.M, depth + 1);
  if (value.L) return value.L.reduce((total, each) => total + 1 + bytesOf(each, depth + 1), 3);
  if (value.NS) return sum(value.NS.map(numberBytes));
  return value.B?.length ?? sum((value.SS ?? value.BS)?.map((each) => Buffer.byteLength(each)) ?? [1]);
}

export function itemBytes(attributes: Attributes, depth = 1): number {
  let bytes = 0;
  for (const name in attributes) {
    const value = attributes[name];
    if (value) bytes += Buffer.byteLength(name) + bytesOf(value, depth);
  }
  return bytes;
}

function checkKeyPart(name: string, text: string | undefined, most: number): void {
  if (!text || Buffer.byteLength(text) > most) throw new Error(`${name} must be text of 1 to ${most} bytes`);
}

export const checkPartitionKey = (pk: string): void => checkKeyPart('pk', pk, maxPartitionKeyBytes);

/** Reads are held to this too. */
export function checkKey({ pk, sk }: Key): void {
  checkPartitionKey(pk);
  checkKeyPart('sk', sk, maxSortKeyBytes);
}

function checkIndexKeys(item: Attributes): void {
  const { partitionKey, sortKey } = tableLayout.dueIndex;
  if (item[partitionKey]) checkKeyPart(partitionKey, item[partitionKey].S, maxPartitionKeyBytes);
  if (item[sortKey] && item[sortKey].N === undefined) throw new Error(`${sortKey} must be a number`);
}

function checkExpression(addition: Addition): void {
  const names = [...Object.keys(addition.deltas), ...Object.keys(addition.set ?? {}), ...(addition.remove ?? [])];
  if (new Set([...names, 'pk', 'sk']).size < names.length + 2) {
    throw new Error('an addition names a key, or names an attribute twice');
  }
  // No term takes 20 characters, so a short one need not be written out.
  if (names.length < maxExpressionBytes / 20) return;
  const expression = toTransactItem('table', addition).Update?.UpdateExpression ?? '';
  if (expression.length > maxExpressionBytes) throw new Error('an expression is over 4 KB');
}

export const keyOf = (write: Write): Key => (write.kind === 'put' ? write.item : write.key);

/** What can be told from a transaction alone. */
export function checkWrites(writes: readonly Write[]): void {
  if (writes.length < 1 || writes.length > maxWrites) throw new Error(`a transaction has 1 to ${maxWrites} writes`);
  const keys = writes.map(keyOf);
  for (const key of keys) checkKey(key);
  if (new Set(keys.map(keyText)).size < keys.length) throw new Error('a transaction writes an item twice');
  for (const write of writes) if (write.kind === 'add') checkExpression(write);
}

/** Takes the items as a transaction would leave them. */
export function checkItems(items: readonly Attributes[]): void {
  for (const item of items) checkIndexKeys(item);
  const sizes = items.map((item) => itemBytes(item));
  if (sizes.some((bytes) => bytes > maxItemBytes)) throw new Error('an item is over 400 KB');
  if (sum(sizes) > maxCommitBytes) throw new Error('a transaction is over 4 MB');
}
