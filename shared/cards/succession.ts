import { isDeepStrictEqual } from 'node:util';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { Card } from './card.ts';
import { cardRef } from './card-items.ts';

// A replacement takes over the old card's rules and what it has spent. Messages for the old card still come, and they
// must count on the card that spends now.

/** What passes from a card to its replacement. */
export const inheritanceOf = ({ rules, spends, use }: Card) => ({ rules, spends, use });

export const withoutInheritance = ({ rules: _rules, use: _use, ...card }: Card): Card => ({ ...card, spends: [] });

/** A card as the ledger sees it. One that was replaced comes with the rules and spends of its latest replacement. */
export async function readSpendingCard(unit: UnitOfWork, cardId: string): Promise<Card | undefined> {
  const card = await unit.read(cardRef(cardId));
  if (card?.replacedBy === undefined) return card;
  const next = await readSpendingCard(unit, card.replacedBy);
  if (!next) throw new Error(`card ${card.id} was replaced by a card that does not exist`);
  return { ...card, ...inheritanceOf(next), heir: next.heir ?? next };
}

/** Stores what has changed of a card from `readSpendingCard`. */
export function putSpendingCard(unit: UnitOfWork, after: Card, before: Card | undefined): void {
  if (isDeepStrictEqual(after, before)) return;
  const { heir, ...card } = after;
  unit.put(cardRef(card.id), heir ? withoutInheritance(card) : card);
  if (heir) unit.put(cardRef(heir.id), { ...heir, ...inheritanceOf(card) });
}
