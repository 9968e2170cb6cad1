import { register } from '../platform/table/register.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { Card } from './card.ts';
import { cardRef } from './card-items.ts';
import { listUnderAccount, listUnderSavings } from './listing.ts';

export const cardRegister = register('cards');

/** Stores cards that do not exist yet, and lists them. It takes two writes a card, three with savings, and one more. */
export function addCards(unit: UnitOfWork, added: readonly Card[], createdAtMs: number): void {
  for (const card of added.map((each) => ({ ...each, createdAtMs }))) {
    unit.put(cardRef(card.id), card);
    listUnderAccount(unit, card);
    listUnderSavings(unit, card);
  }
  cardRegister.add(
    unit,
    added.map(({ id }) => id),
    createdAtMs,
  );
}
