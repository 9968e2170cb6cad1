import type { TransactWriteItem, Update } from '@aws-sdk/client-dynamodb';
import { toAttributes } from './attributes.ts';
import type { Addition, Write } from './table.ts';

function versionCondition(expectedVersion: number) {
  if (expectedVersion === 0) return { ConditionExpression: 'attribute_not_exists(pk)' };
  return {
    ConditionExpression: '#version = :version',
    ExpressionAttributeNames: { '#version': 'version' },
    ExpressionAttributeValues: toAttributes({ ':version': expectedVersion }),
  };
}

function update(TableName: string, addition: Addition): Update {
  const { key, deltas, set = {}, remove = [], mustExist, atLeast, unlessPresent } = addition;
  const names: string[] = [];
  const values: unknown[] = [];
  const name = (attribute: string) => `#n${names.push(attribute) - 1}`;
  const value = (operand: unknown) => `:v${values.push(operand) - 1}`;

  const additions = Object.entries({ ...deltas, version: 1n }).map(([each, delta]) => `${name(each)} ${value(delta)}`);
  const assignments = Object.entries(set).map(([each, operand]) => `${name(each)} = ${value(operand)}`);
  const clauses = { ADD: additions, SET: assignments, REMOVE: remove.map(name) };
  const conditions = [
    ...(mustExist ? ['attribute_exists(pk)'] : []),
    ...(atLeast ? [`${name(atLeast.attribute)} >= ${value(atLeast.value)}`] : []),
    ...(unlessPresent ? [`attribute_not_exists(${name(unlessPresent)})`] : []),
  ];
  return {
    TableName,
    Key: toAttributes(key),
    UpdateExpression: Object.entries(clauses)
      .flatMap(([action, terms]) => (terms.length > 0 ? `${action} ${terms.join(', ')}` : []))
      .join(' '),
    ConditionExpression: conditions.join(' AND ') || undefined,
    ExpressionAttributeNames: Object.fromEntries(names.map((each, index) => [`#n${index}`, each])),
    ExpressionAttributeValues: toAttributes(Object.fromEntries(values.map((each, index) => [`:v${index}`, each]))),
  };
}

export function toTransactItem(TableName: string, write: Write): TransactWriteItem {
  if (write.kind === 'add') return { Update: update(TableName, write) };
  const conditional = { TableName, ...versionCondition(write.expectedVersion) };
  if (write.kind === 'put') return { Put: { ...conditional, Item: toAttributes(write.item) } };
  const keyed = { ...conditional, Key: toAttributes(write.key) };
  return write.kind === 'delete' ? { Delete: keyed } : { ConditionCheck: keyed };
}
