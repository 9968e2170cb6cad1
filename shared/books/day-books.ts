import type { Config } from '../config/config.ts';
import { type Leg, netLegs, reversedLegs } from '../ledger/legs/leg.ts';
import { legsOf } from '../ledger/legs/legs.ts';
import { readForFees, withFeesRecovered } from '../ledger/legs/released-fees.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import type { Table } from '../platform/table/table.ts';
import { dayOf } from './walk-journal.ts';

/** On a link that cards are routed to, the host stands in the acquirer's place. */
export const leadsToIssuer = ({ routes }: Config, link: string | undefined): boolean =>
  routes.some(({ to }) => to === link);

/** An entry's legs as the books show them: one for each account, with the fees of version 0.1.0 set apart. */
export async function bookedLegs(table: Table, config: Config, entry: JournalEntry): Promise<Leg[]> {
  const legs = netLegs(legsOf(withFeesRecovered(entry, await readForFees(table, entry))));
  const isClaim = entry.event === 'chargeback' || entry.event === 'fee-collection';
  return isClaim && leadsToIssuer(config, entry.link) ? reversedLegs(legs) : legs;
}

/** A general ledger has one account for all cardholders. */
const controlLegs = (legs: readonly Leg[]): Leg[] =>
  netLegs(legs.map((leg) => (leg.book.endsWith('cardholder') ? { ...leg, name: undefined } : leg)));

/** The sum of each day's legs. */
export type DayBooks = Map<string, Leg[]>;

export function addToDayBooks(books: DayBooks, entry: JournalEntry, legs: readonly Leg[]): void {
  if (legs.length > 0) books.set(dayOf(entry), controlLegs([...(books.get(dayOf(entry)) ?? []), ...legs]));
}
