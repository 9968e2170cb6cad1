import { setImmediate } from 'node:timers/promises';
import {
  BatchGetItemCommand,
  type DynamoDBClient,
  paginateQuery,
  paginateScan,
  TransactionCanceledException,
  TransactWriteItemsCommand,
} from '@aws-sdk/client-dynamodb';
import { type Attributes, fromAttributes, toAttributes } from './attributes.ts';
import { backoff } from './backoff.ts';
import { toTransactItem } from './dynamo-writes.ts';
import { type Item, type Key, keyText, type Table, tableLayout } from './table.ts';

const maxKeysPerRead = 100;
const maxFruitlessReads = 10;

// The SDK retries none of these when they come inside a cancelled transaction.
const retryableReasons = new Set([
  'None',
  'ConditionalCheckFailed',
  'TransactionConflict',
  'ThrottlingError',
  'ProvisionedThroughputExceeded',
]);

async function* itemsOf(pages: AsyncIterable<{ Items?: Attributes[] }>): AsyncIterable<Item> {
  for await (const page of pages) yield* (page.Items ?? []).map(fromAttributes);
}

export function dynamoTable(client: DynamoDBClient, TableName: string): Table {
  async function readBatch(keys: readonly Key[]): Promise<Item[]> {
    const items: Item[] = [];
    let Keys = keys.map(({ pk, sk }) => toAttributes({ pk, sk }));
    // A reply holds only 1 MB from each partition, so large items take many rounds with no throttling at all.
    for (let attempt = 0, fruitless = 0; fruitless < maxFruitlessReads; attempt += 1) {
      const reply = await client.send(
        new BatchGetItemCommand({ RequestItems: { [TableName]: { Keys, ConsistentRead: true } } }),
      );
      items.push(...(reply.Responses?.[TableName] ?? []).map(fromAttributes));
      const left = reply.UnprocessedKeys?.[TableName]?.Keys ?? [];
      if (left.length === 0) return items;
      if (left.length === Keys.length) fruitless += 1;
      Keys = left;
      await backoff(attempt);
    }
    throw new Error('DynamoDB kept throttling a read');
  }

  let gathering: { wanted: Map<string, Key>; found: Promise<Map<string, Item>> } | undefined;

  async function readGathered(wanted: Map<string, Key>): Promise<Map<string, Item>> {
    await setImmediate();
    gathering = undefined;
    const keys = [...wanted.values()];
    const batches = Array.from({ length: Math.ceil(keys.length / maxKeysPerRead) }, (_, index) =>
      readBatch(keys.slice(index * maxKeysPerRead, (index + 1) * maxKeysPerRead)),
    );
    return new Map((await Promise.all(batches)).flat().map((item) => [keyText(item), item]));
  }

  return {
    // The records of a batch read at the same moment, and so share one call. DynamoDB refuses a key named twice.
    async get(keys) {
      if (!gathering) {
        const wanted = new Map<string, Key>();
        gathering = { wanted, found: readGathered(wanted) };
      }
      for (const key of keys) gathering.wanted.set(keyText(key), key);
      const found = await gathering.found;
      return keys.map((key) => found.get(keyText(key)));
    },

    async commit(writes) {
      const TransactItems = writes.map((write) => toTransactItem(TableName, write));
      try {
        await client.send(new TransactWriteItemsCommand({ TransactItems }));
        return true;
      } catch (error) {
        const reasons = error instanceof TransactionCanceledException ? error.CancellationReasons : undefined;
        if (reasons?.every(({ Code = 'None' }) => retryableReasons.has(Code))) return false;
        throw error;
      }
    },

    backoff,

    query: (pk, { prefix, descending, after, pageSize } = {}) =>
      itemsOf(
        paginateQuery(
          { client, pageSize, startingToken: after && toAttributes({ pk, sk: after }) },
          {
            TableName,
            ConsistentRead: true,
            ScanIndexForward: !descending,
            KeyConditionExpression: prefix ? 'pk = :pk AND begins_with(sk, :prefix)' : 'pk = :pk',
            ExpressionAttributeValues: toAttributes({ ':pk': pk, ':prefix': prefix || undefined }),
          },
        ),
      ),

    scan: (kinds, { after } = {}) =>
      itemsOf(
        paginateScan(
          { client, startingToken: after && toAttributes({ pk: after.pk, sk: after.sk }) },
          {
            TableName,
            ConsistentRead: true,
            FilterExpression: `#kind IN (${kinds.map((_, index) => `:k${index}`).join(', ')})`,
            ExpressionAttributeNames: { '#kind': 'kind' },
            ExpressionAttributeValues: toAttributes(
              Object.fromEntries(kinds.map((kind, index) => [`:k${index}`, kind])),
            ),
          },
        ),
      ),

    due: (dueList, untilMs, order) =>
      itemsOf(
        paginateQuery(
          { client, pageSize: order?.newestFirst },
          {
            TableName,
            IndexName: tableLayout.dueIndex.name,
            ScanIndexForward: !order,
            KeyConditionExpression: 'dueList = :list AND dueAtMs <= :until',
            ExpressionAttributeValues: toAttributes({ ':list': dueList, ':until': untilMs }),
          },
        ),
      ),
  };
}
