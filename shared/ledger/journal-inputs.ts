import type { Card } from '../cards/card.ts';
import { cardRef } from '../cards/card-items.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { countersRef } from '../risk/velocity.ts';
import { accountVelocity, countingAccount, recountOnAccounts } from './account-rules.ts';
import type { Cardholder, Decision } from './rules/approval.ts';
import type { Booking } from './rules/booking.ts';
import type { JournalEntry } from './rules/journal-entry.ts';
import { type StoredInputs, storeInputs, storeRestated } from './rules/rule-inputs.ts';

const accountTurn = (unit: UnitOfWork, accountId: string): number =>
  unit.turnAt(countersRef(accountVelocity(accountId)));

/** What the entry of a request or an advice stores of its decision's inputs. */
export function inputsOfDecision(
  unit: UnitOfWork,
  holder: Cardholder | undefined,
  { inputs, record, movements }: Decision,
  entry: Pick<JournalEntry, 'amount' | 'acceptor'>,
): StoredInputs {
  const stored = storeInputs(inputs, { ...entry, movements }, record.terms?.spentMinor);
  if (!inputs || !holder) return stored;
  return {
    ...stored,
    turn: holder.rules.rules.some(({ window }) => window) ? unit.turnAt(cardRef(holder.card.id)) : undefined,
    accountTurn: holder.accountRules && accountTurn(unit, holder.account.id),
  };
}

interface Booked {
  readonly booking: Booking;
  /** The card as it was read. */
  readonly card: Card | undefined;
}

/**
 * Gives an account's counters what a booking gives back, and has `write` store the entry with all that a backtest needs
 * of it. It reads only for transactions that count on their account, and then calls `write` again.
 */
export function writeWithInputs(
  unit: UnitOfWork,
  { booking, card }: Booked,
  entry: Pick<JournalEntry, 'inputs' | 'transactionId' | 'follows' | 'atMs'>,
  write: (inputs: StoredInputs | undefined) => void,
): void {
  const { inputs: given, transactionId } = entry;
  // An entry that comes with inputs is that of its own transaction's decision.
  const earlier = booking.transactions.filter(({ id }) => !given || id !== transactionId);
  const restated = storeRestated(earlier, entry, booking.movements);
  const isCounted = given?.turn !== undefined || card?.spends.length || booking.card?.spends.length;
  const turn = card && isCounted ? unit.turnAt(cardRef(card.id)) : undefined;
  const inputs = (given ?? restated) && { ...restated, ...given, turn };
  write(inputs);
  const accountId = booking.transactions.map(countingAccount).find((id) => id !== undefined);
  if (accountId === undefined) return;
  unit.beforeCommit(async () => {
    await recountOnAccounts(unit, earlier);
    write({ ...inputs, accountTurn: accountTurn(unit, accountId) });
  });
}
