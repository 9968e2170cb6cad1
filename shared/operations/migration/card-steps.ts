import { cardRef, cards } from '../../cards/card-items.ts';
import { listingRef, listUnderAccount, listUnderSavings } from '../../cards/listing.ts';
import { cardRegister } from '../../cards/new-cards.ts';
import { accountRegister, accounts } from '../../ledger/accounts.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import type { MigrationStep } from './step.ts';

// Release 0.1.0 stored no time with a card or an account, so they are listed as the oldest. Neither step writes the
// item itself, so neither gets in the way of traffic.

export const listOldCards: MigrationStep = {
  name: 'cards',
  purpose: 'lists each card, also by account and by its last four digits',
  kinds: [cards.name],
  async migrate({ table }, item) {
    const { id, createdAtMs } = cards.parse(item);
    if (createdAtMs !== undefined) return false;
    return transact(table, async (unit) => {
      const [card, listed] = await Promise.all([unit.read(cardRef(id)), unit.read(cardRegister.entryRef(id, 0))]);
      if (!card || listed) return false;
      cardRegister.add(unit, [id], 0);
      listUnderAccount(unit, card);
      // An import lists the savings account that it gives to a card.
      const { savingsAccountId } = card;
      if (savingsAccountId && !(await unit.read(listingRef(card, savingsAccountId)))) listUnderSavings(unit, card);
      return true;
    });
  },
};

export const listOldAccounts: MigrationStep = {
  name: 'accounts',
  purpose: 'lists each account',
  kinds: [accounts.name],
  async migrate({ table }, item) {
    const { id, createdAtMs } = accounts.parse(item);
    if (createdAtMs !== undefined) return false;
    return transact(table, async (unit) => {
      if (await unit.read(accountRegister.entryRef(id, 0))) return false;
      accountRegister.add(unit, [id], 0);
      return true;
    });
  },
};
