import { isDeepStrictEqual } from 'node:util';
import type { Card } from '../cards/card.ts';
import { putSpendingCard } from '../cards/succession.ts';
import { shardOf } from '../platform/table/shard.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { moveAccount } from './accounts.ts';
import { dayPartition, writeEntry } from './journal.ts';
import { writeWithInputs } from './journal-inputs.ts';
import { fileBooking, type Newcomer } from './lifecycle/file-booking.ts';
import type { Booking } from './rules/booking.ts';
import { billingOf, type JournalEntry } from './rules/journal-entry.ts';
import { lifecycleOf } from './rules/lifecycle.ts';
import { openBatch } from './totals/batches.ts';
import type { Day } from './totals/days.ts';
import { addToTotals } from './totals/shard-items.ts';
import type { BatchId, DayShard } from './totals/shards.ts';
import { transactionRef } from './transactions.ts';

/** A retry picks another shard, in case it lost to a writer of the same one. */
export const pickShard = ({ link, day, shards }: Day, seed: string, attempt: number): DayShard => ({
  link,
  day,
  shard: (shardOf(seed, shards) + attempt) % shards,
});

export const batchShards = async (unit: UnitOfWork, link: string, owner: string | undefined): Promise<BatchId[]> =>
  owner === undefined ? [] : [await openBatch(unit, link, owner)];

interface JournalPlace {
  /** Where the journal entry goes. */
  readonly shard: DayShard;
  readonly entry: Omit<JournalEntry, 'movements' | 'totalsEntries' | 'link' | 'businessDay'>;
  /** The card as it was read. */
  readonly card: Card | undefined;
  readonly newcomer?: Newcomer;
}

export function writeBooking(unit: UnitOfWork, booking: Booking, { shard, entry, card, newcomer }: JournalPlace): void {
  const { transactions, noteFor } = fileBooking(unit, booking, shard.shard, newcomer);
  for (const transaction of transactions) unit.put(transactionRef(transaction.id), transaction);
  if (booking.card) putSpendingCard(unit, booking.card, card);
  for (const movement of booking.movements)
    moveAccount(unit, movement, entry.event === 'authorization', noteFor(movement.accountId));
  addToTotals(unit, booking.totalsEntries, entry.event !== 'void');
  const subject = transactions.find(({ id }) => id === entry.transactionId);
  const lifecycle = subject && lifecycleOf(subject);
  const isImplied = subject?.id === entry.id && subject.journalShard !== undefined;
  const derived = billingOf({ amount: entry.amount, movements: [...booking.movements] });
  writeWithInputs(unit, { booking, card }, entry, (inputs) =>
    writeEntry(
      unit,
      dayPartition(shard.link, shard.day, shard.shard),
      {
        ...entry,
        inputs,
        lifecycleId: lifecycle?.id ?? entry.lifecycleId,
        billing: isDeepStrictEqual(entry.billing, derived) ? undefined : entry.billing,
        link: shard.link,
        businessDay: shard.day,
        movements: [...booking.movements],
        totalsEntries: [...booking.totalsEntries],
      },
      { beganAtMs: lifecycle?.atMs, isImplied },
    ),
  );
}
