import type { Work } from './unit-of-work.ts';

export interface Key {
  readonly pk: string;
  readonly sk: string;
}

export type Item = Key & Readonly<Record<string, unknown>>;

/** The `version` that the item must have; 0 means that it must not exist. */
type Expected = { readonly expectedVersion: number };

export interface Addition {
  readonly kind: 'add';
  readonly key: Key;
  readonly deltas: Readonly<Record<string, bigint>>;
  readonly set?: Readonly<Record<string, unknown>>;
  readonly remove?: readonly string[];
  readonly mustExist?: boolean;
  readonly atLeast?: { readonly attribute: string; readonly value: bigint };
  readonly unlessPresent?: string;
}

export type Write =
  | ({ readonly kind: 'put'; readonly item: Item } & Expected)
  | ({ readonly kind: 'delete' | 'check'; readonly key: Key } & Expected)
  | Addition;

export interface Range {
  readonly prefix?: string;
  readonly descending?: boolean;
  /** Starts with the item that follows this sort key in the order of reading. No item need have it. */
  readonly after?: string;
  /** How many items to fetch at a time, for a reader that will stop early. */
  readonly pageSize?: number;
}

/** Reverses the order, and reads this many keys at a time. */
interface NewestFirst {
  readonly newestFirst: number;
}

/** All that the host asks of DynamoDB. Reads are strongly consistent, except on the index. */
export interface Table {
  /** In the order of `keys`. */
  get(keys: readonly Key[]): Promise<(Item | undefined)[]>;
  /** All or nothing. False if a condition failed or another writer got in the way: read again and retry. */
  commit(writes: readonly Write[]): Promise<boolean>;
  /** Waits before retry number `attempt` of a commit, counted from 0. */
  backoff(attempt: number): Promise<void>;
  query(pk: string, range?: Range): AsyncIterable<Item>;
  /** Every item of these kinds. For operators' commands only. It can go on `after` an item that it gave before. */
  scan(kinds: readonly string[], from?: { readonly after?: Key }): AsyncIterable<Item>;
  /** Keys of items whose `dueAtMs` has come, oldest first. It lags, so read each item before acting on it. */
  due(dueList: string, untilMs: number, order?: NewestFirst): AsyncIterable<Key>;
  /** Wraps the work of each `transact`, so that a caller can add its own record to an operation's commit. */
  aroundWork?<T>(work: Work<T>): Work<T>;
}

/** The table's shape, for the stacks and the local runner. */
export const tableLayout = {
  partitionKey: 'pk',
  sortKey: 'sk',
  dueIndex: { name: 'due', partitionKey: 'dueList', sortKey: 'dueAtMs', projection: 'KEYS_ONLY' },
  stream: 'NEW_IMAGE',
} as const;

export const keyText = ({ pk, sk }: Key): string => `${pk}\n${sk}`;
