import * as z from 'zod';
import { itemKind } from '../../platform/table/item-kind.ts';
import { shardOf } from '../../platform/table/shard.ts';
import type { Key, Table } from '../../platform/table/table.ts';
import { isSettled, type SafMessage, safMessageSchema } from './saf-message.ts';

export const openStates = ['due', 'waiting', 'parked'] as const;
type OpenState = (typeof openStates)[number];

const shards = 4;
const listOf = (link: string, state: SafMessage['state'], shard: number) => `owed#${link}#${state}#${shard}`;

export const safItems = itemKind('owed', safMessageSchema, (saf) =>
  isSettled(saf) ? {} : { dueList: listOf(saf.link, saf.state, shardOf(saf.id, shards)) },
);

const prefix = 'owed#';
export const safRef = (id: string) => safItems.at(prefix + id);

export const safLists = (link: string, state: OpenState): string[] =>
  Array.from({ length: shards }, (_, shard) => listOf(link, state, shard));

/** The ids of a link's messages in one state, soonest due first within each shard, taken from the shards in turn. */
export async function* safIds(
  table: Table,
  link: string,
  state: OpenState,
  untilMs = Number.MAX_SAFE_INTEGER,
): AsyncIterable<string> {
  let rest: AsyncIterator<Key>[] = safLists(link, state).map((list) =>
    table.due(list, untilMs)[Symbol.asyncIterator](),
  );
  while (rest.length > 0) {
    const heads = await Promise.all(rest.map((each) => each.next()));
    for (const head of heads) if (!head.done) yield head.value.pk.slice(prefix.length);
    rest = rest.filter((_, index) => !heads[index]?.done);
  }
}

const drains = itemKind('drain', z.object({ nextRoundAtMs: z.int() }));

/** Whoever moves this on may send one second's share of the link's backlog. */
export const drainRef = (link: string) => drains.at(`drain#${link}`);

const lastUpdates = itemKind('last-file-update', z.object({ owedId: z.string() }));

/** Keeps one card's file updates in their order. */
export const lastFileUpdateRef = (link: string, cardId: string) => lastUpdates.at(`last-file-update#${link}#${cardId}`);
