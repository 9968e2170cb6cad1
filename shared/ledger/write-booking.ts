import { isDeepStrictEqual } from 'node:util';
import type { Card } from '../cards/card.ts';
import { putSpendingCard } from '../cards/succession.ts';
import { sumTallies } from '../model/tally.ts';
import { shardOf } from '../platform/table/shard.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { moveAccount } from './accounts.ts';
import { withFieldsThatFit } from './fit-kept-fields.ts';
import { dayPartition, writeEntry } from './journal.ts';
import { writeWithInputs } from './journal-inputs.ts';
import { fileBooking, type Newcomer } from './lifecycle/file-booking.ts';
import type { Booking } from './rules/booking.ts';
import { withCountedTwice } from './rules/counted-twice.ts';
import { billingOf, type JournalEntry } from './rules/journal-entry.ts';
import { lifecycleOf } from './rules/lifecycle.ts';
import { openBatch } from './totals/batches.ts';
import type { Day } from './totals/days.ts';
import { addAdjustments } from './totals/settlement-adjustments.ts';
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
  /** Like a time-out reversal, it takes back what the peer was never told, from the day that counted it. */
  readonly evenIfClosed?: boolean;
}

export function writeBooking(unit: UnitOfWork, booking: Booking, place: JournalPlace): void {
  const { shard, entry, card, newcomer, evenIfClosed = entry.event === 'void' } = place;
  const { transactions: filed, noteFor } = fileBooking(unit, booking, shard.shard, newcomer);
  const { transactions, ...presented } = withCountedTwice(filed);
  const adjusted = sumTallies([presented.adjustments, entry.adjustments ?? {}]);
  const adjustments = Object.keys(adjusted).length > 0 ? adjusted : undefined;
  if (adjustments) addAdjustments(unit, shard.link, shard.day, entry.id, adjustments);
  for (const each of transactions) {
    unit.put(transactionRef(each.id), each.id === newcomer?.id ? withFieldsThatFit(each) : each);
  }
  if (booking.card) putSpendingCard(unit, booking.card, card);
  for (const movement of booking.movements)
    moveAccount(unit, movement, entry.event === 'authorization', noteFor(movement.accountId));
  addToTotals(unit, booking.totalsEntries, !evenIfClosed);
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
        adjustments,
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
