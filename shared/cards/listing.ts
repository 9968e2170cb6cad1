import * as z from 'zod';
import { itemKind } from '../platform/table/item-kind.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { Card } from './card.ts';

/** In the table's index. */
export const lastFourList = (lastFour: string): string => `last-four#${lastFour}`;
export const accountCardsPartition = (accountId: string): string => `account-cards#${accountId}`;

/** One small item lists a card twice: by its key under its account, and by the index under its last four digits. */
const listings = itemKind(
  'card-listing',
  z.object({ lastFour: z.string().optional(), atMs: z.int() }),
  ({ lastFour, atMs }) => (lastFour === undefined ? {} : { dueList: lastFourList(lastFour), dueAtMs: atMs }),
);

/** The sort key is the time and the card's id. A card of release 0.1.0 has no time, so it counts as the oldest. */
export const listingRef = ({ id, createdAtMs = 0 }: Card, accountId: string) =>
  listings.at(accountCardsPartition(accountId), `${new Date(createdAtMs).toISOString()}#${id}`);

export const listUnderAccount = (unit: UnitOfWork, card: Card): void =>
  unit.put(listingRef(card, card.accountId), { lastFour: card.lastFour, atMs: card.createdAtMs ?? 0 });

export function listUnderSavings(unit: UnitOfWork, card: Card): void {
  if (card.savingsAccountId !== undefined)
    unit.put(listingRef(card, card.savingsAccountId), { atMs: card.createdAtMs ?? 0 });
}
