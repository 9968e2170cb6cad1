import * as z from 'zod';
import { journalEventSchema } from '../ledger/rules/journal-entry.ts';
import { changeEventTypes } from './change-events.ts';

type JournalEvent = z.infer<typeof journalEventSchema>;

const accountEvents: readonly string[] = ['opening', 'credit', 'debit', 'transfer'];

/** The type of a journal entry's event. A new kind of entry gets one by itself. */
export const journalEventType = (event: JournalEvent): string =>
  `${accountEvents.includes(event) ? 'account' : 'transaction'}.${event}`;

const journalMeanings: Readonly<Record<string, string>> = {
  opening: 'An account was opened.',
  credit: 'An account was credited.',
  debit: 'An account was debited.',
  transfer: 'Money was moved between two accounts.',
  authorization: 'A request was approved or declined.',
  advice: 'An advice came.',
  reversal: 'A reversal came.',
  void: 'An approval that the peer was never told of was taken back.',
  expiry: 'A hold ran out.',
  release: 'An operator released a hold.',
  clearing: 'A record of a clearing file was applied.',
  suspense: 'An operator dealt with a clearing record that was in suspense.',
  'unused-decision': "A decision service's answer was not used.",
  upstream: 'The issuer of a routed card was or will be told of a transaction.',
  chargeback: 'A chargeback was sent or received.',
  'fee-collection': 'A fee collection was sent or received.',
};

/** It is sent on request, whatever the subscription's types. */
export const testEventType = 'webhook.test';

export const eventTypes = [
  ...journalEventSchema.options.map((event) => ({
    type: journalEventType(event),
    description: journalMeanings[event] ?? `The journal has a new entry of the kind ${event}.`,
  })),
  ...Object.entries(changeEventTypes).map(([type, description]) => ({ type, description })),
].sort((a, b) => (a.type < b.type ? -1 : 1));

const groupOf = (type: string) => type.replace(/\..*/, '.*');

/** A type, a group such as `card.*`, or `*`. The last two also take the types of later releases. */
export const eventFilterSchema = z.enum(
  ['*', ...new Set(eventTypes.map(({ type }) => groupOf(type))), ...eventTypes.map(({ type }) => type)],
  'expected an event type, a group of them such as card.*, or *',
);

export const isWanted = (filters: readonly string[], type: string): boolean =>
  filters.some((filter) => filter === '*' || filter === type || filter === groupOf(type));
