import * as z from 'zod';
import { sumTallies, type Tallies } from '../../model/tally.ts';
import { itemFormat, itemKind } from '../../platform/table/item-kind.ts';
import { shardOf } from '../../platform/table/shard.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { talliesIn } from './shard-items.ts';

// A day's settlement is what the link's totals count, what its clearing files count, and these adjustments: a sale
// that both count is taken off, and a dispute's step that neither counts is added. Most commits write nothing here.

export const adjustmentItems = itemKind('settlement-adjustments', z.record(z.string(), z.unknown()));

/** Every record of a file may adjust, and dozens are posted at once. */
const shards = 64;
const shardRef = (link: string, day: string, shard: number) =>
  adjustmentItems.at(`settlement-adjustments#${link}#${day}#${shard}`);

export const adjustmentsRef = (link: string, day: string, entryId: string) =>
  shardRef(link, day, shardOf(entryId, shards));

export function addAdjustments(unit: UnitOfWork, link: string, day: string, entryId: string, deltas: Tallies): void {
  const set = { kind: adjustmentItems.name, format: itemFormat };
  unit.add({ key: adjustmentsRef(link, day, entryId).key, deltas, set });
}

export async function readAdjustments(unit: UnitOfWork, link: string, day: string): Promise<Tallies> {
  const read = await Promise.all(Array.from({ length: shards }, (_, shard) => unit.read(shardRef(link, day, shard))));
  return sumTallies(read.map((each) => talliesIn(each)));
}
