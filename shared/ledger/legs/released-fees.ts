import { readItem } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import type { Movement } from '../rules/account.ts';
import { movementsBetween } from '../rules/booking.ts';
import type { JournalEntry } from '../rules/journal-entry.ts';
import type { Transaction } from '../rules/transaction.ts';
import { transactionRef } from '../transactions.ts';

// Version 0.1.0 netted fees into an entry's movement. The stored transaction still has them, and all that happened to
// it, so the step that moved the same amount tells what the entry's fees were.

type Step = readonly [before: Transaction | undefined, after: Transaction | undefined];

function stepsOf(transaction: Transaction, { id, event, transactionId }: JournalEntry): Step[] {
  const { changes } = transaction;
  const after = (count: number) => ({ ...transaction, voided: undefined, changes: changes.slice(0, count) });
  const states = Array.from({ length: changes.length + 1 }, (_, count) => after(count));
  if (event === 'void') return states.toReversed().map((state) => [state, undefined]);
  const arrivals = transaction.id === transactionId ? states.map((state): Step => [undefined, state]) : [];
  const own = changes.findIndex((change) => change.id === id);
  return own < 0 ? arrivals : [[after(own), after(own + 1)], ...arrivals];
}

const mayHideFees = ({ event, movements, amount }: JournalEntry): boolean =>
  ['authorization', 'advice', 'reversal', 'void'].includes(event) &&
  movements.every(({ fees }) => fees === undefined) &&
  movements.some(
    ({ currency, ledgerMinor }) =>
      ledgerMinor !== 0n && !(currency === amount?.currency && ledgerMinor ** 2n === amount.minor ** 2n),
  );

/** An amendment moves the money of the transaction that it amends. */
function moverOf(own: Transaction | undefined): string | undefined {
  const follows = own?.decision?.terms?.follows;
  return follows?.attached ? follows.ids[0] : own?.id;
}

/** The entry with the fee lines that it would have today. If they cannot be told, it stays as it is. */
export function withFeesRecovered(entry: JournalEntry, known: readonly Transaction[]): JournalEntry {
  if (!mayHideFees(entry)) return entry;
  const find = (wanted: string | undefined) => known.find(({ id }) => id === wanted);
  const transaction = find(moverOf(find(entry.transactionId)));
  const terms = transaction?.decision?.terms;
  if (!transaction || !terms || terms.issuerFees || (terms.feeMinor === 0n && !terms.surcharges)) return entry;

  const steps = stepsOf(transaction, entry).map(([before, after]) =>
    movementsBetween(before ? [before] : [], after ? [after] : []),
  );
  function itemised(movement: Movement): Movement {
    const { accountId, ledgerMinor } = movement;
    const same = steps.flat().find((each) => each.accountId === accountId && each.ledgerMinor === ledgerMinor);
    return same?.fees && ledgerMinor !== 0n ? { ...movement, fees: same.fees } : movement;
  }
  return { ...entry, movements: entry.movements.map(itemised) };
}

/** The transactions that `withFeesRecovered` needs. For most entries, there are none. */
export async function readForFees(table: Table, entry: JournalEntry): Promise<Transaction[]> {
  const read = async (id: string | undefined) => (id === undefined ? undefined : readItem(table, transactionRef(id)));
  const own = mayHideFees(entry) ? await read(entry.transactionId) : undefined;
  const amended = moverOf(own) === own?.id ? undefined : await read(moverOf(own));
  return [own, amended].flatMap((each) => each ?? []);
}
