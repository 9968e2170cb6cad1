import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { least } from '../../model/money.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { cardRef } from '../card-items.ts';
import type { PanVault } from '../pan-vault.ts';
import type { NumberRange } from './number-range.ts';

/**
 * How far a crowded range has been searched. Cards are never deleted, so every number before `next` is taken for good.
 * It is encrypted, since it points at the card that was issued last.
 */
const searches = itemKind('range-search', z.object({ encryptedNext: z.string() }));

interface Search {
  readonly table: Table;
  readonly unit: UnitOfWork;
  readonly vault: PanVault;
  readonly range: NumberRange;
}

const drawsPerRead = [1, 8, 100];
const numbersPerRead = 1_000n;

/** It reads past the unit, which would keep every card in memory. Storing the card checks again that it is new. */
async function firstFree({ table, vault, range }: Search, indexes: readonly bigint[]): Promise<bigint | undefined> {
  const taken = await table.get(indexes.map((index) => cardRef(vault.cardId(range.panAt(index))).key));
  return indexes.find((_, at) => !taken[at]);
}

/** The index of the first free number, which the caller must take in the same commit. */
export async function searchInOrder(search: Search): Promise<bigint | undefined> {
  const { unit, vault, range } = search;
  const id = vault.digest('range', range.name);
  const ref = searches.at(`range-search#${id}`);
  const stored = await unit.read(ref);
  const start = stored ? BigInt(vault.decrypt(stored.encryptedNext, id)) : 0n;
  for (let from = start; from < range.size; from += numbersPerRead) {
    const length = Number(least(numbersPerRead, range.size - from));
    const indexes = Array.from({ length }, (_, step) => from + BigInt(step));
    const free = await firstFree(search, indexes);
    if (free === undefined) continue;
    unit.put(ref, { encryptedNext: vault.encrypt(`${free + 1n}`, id) });
    return free;
  }
  return undefined;
}

/**
 * A number that no card has, or undefined if the range is full. It is drawn at random. Only when over a hundred draws
 * are all taken is the range searched in order, and by then nearly any guess is some card's number.
 */
export async function findFreePan(search: Search): Promise<string | undefined> {
  const { range } = search;
  const draw = () => BigInt(`0x${randomBytes(16).toString('hex')}`) % range.size;
  for (const length of drawsPerRead) {
    const free = await firstFree(search, [...new Set(Array.from({ length }, draw))]);
    if (free !== undefined) return range.panAt(free);
  }
  const free = await searchInOrder(search);
  return free === undefined ? undefined : range.panAt(free);
}
