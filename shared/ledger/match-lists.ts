import * as z from 'zod';
import type { PanVault } from '../cards/pan-vault.ts';
import { acceptorSchema } from '../model/acceptor.ts';
import type { Money } from '../model/money.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { JournalEntry } from './rules/journal-entry.ts';

// A match list is where a sale and its presentment meet, whichever comes first. It is an item with a key of its own, so
// it never lags, and two commits that both change it cannot miss each other.

const listedSaleSchema = z.object({ id: z.string(), atMs: z.int(), acceptor: acceptorSchema.optional() });
export type ListedSale = z.infer<typeof listedSaleSchema>;

const matchListSchema = z.object({
  sales: z.array(listedSaleSchema),
  /** Each with the day of its sale. */
  presentments: z.array(z.object({ id: z.string(), dayMs: z.int() })),
});
export type MatchList = z.infer<typeof matchListSchema>;

const matchLists = itemKind('match-list', matchListSchema);
export const matchListRef = (key: string) => matchLists.at(`match-list#${key}`);

/** A stand-in's approval code may be the same every time, so only a card's latest under one key are kept. */
const mostListed = 50;

const emptyList: MatchList = { sales: [], presentments: [] };

/** Undefined if that changes nothing. */
export function withSales(list = emptyList, added: readonly ListedSale[] = []): MatchList | undefined {
  const fresh = added.filter(({ id }) => !list.sales.some((sale) => sale.id === id));
  const sales = [...list.sales, ...fresh].sort((a, b) => a.atMs - b.atMs).slice(-mostListed);
  return fresh.some((sale) => sales.includes(sale)) ? { ...list, sales } : undefined;
}

export const withPresentment = (list: MatchList | undefined, added: MatchList['presentments'][number]): MatchList => ({
  sales: list?.sales ?? [],
  presentments: [...(list?.presentments ?? []), added].slice(-mostListed),
});

/** Zeros and spaces are filler. */
export const isGiven = (text: string | undefined): text is string => text !== undefined && /[^0 ]/.test(text);

/** The keys of one card's lists on one link. */
export function matchKeys(vault: PanVault, link: string, cardId: string) {
  const key = (...parts: string[]) => vault.digest('match', link, cardId, ...parts);
  return {
    ofReference: (reference: string) => key('reference', reference.trim()),
    ofCode: (approvalCode: string) => key('code', approvalCode.trim().toUpperCase()),
    ofAmount: ({ minor, currency }: Money) => key('amount', `${minor}`, currency),
  };
}

/** A posted sale is also listed by its amount, since a record without an approval code must not post it again. */
export function keysOfSale(vault: PanVault, entry: JournalEntry): string[] {
  const { link, cardId, networkReference, approvalCode, posting, amount } = entry;
  if (link === undefined || cardId === undefined) return [];
  const keys = matchKeys(vault, link, cardId);
  return [
    ...(isGiven(networkReference) ? [keys.ofReference(networkReference)] : []),
    ...(isGiven(approvalCode) ? [keys.ofCode(approvalCode)] : []),
    ...(posting === 'post' && amount ? [keys.ofAmount(amount)] : []),
  ];
}
