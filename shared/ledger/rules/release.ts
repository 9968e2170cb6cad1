import type { Card } from '../../cards/card.ts';
import { type Booking, movementsBetween, withSpendsOf } from './booking.ts';
import { statusOfMember } from './lifecycle.ts';
import { holdsFunds } from './replacement-amount.ts';
import type { Transaction } from './transaction.ts';

/**
 * Lets go of what the members of a lifecycle hold, as their expiry would have. A completion that comes later is still
 * posted. Undefined if none is open.
 */
export function release(members: readonly Transaction[], card: Card | undefined): Booking | undefined {
  const open = members.filter((each) => holdsFunds(each) || statusOfMember(each) === 'pending');
  if (open.length === 0) return undefined;
  const transactions = open.map((each) => ({ ...each, expired: true }));
  return {
    transactions,
    card: card && withSpendsOf(card, transactions),
    movements: movementsBetween(open, transactions),
    totalsEntries: [],
  };
}
