import * as z from 'zod';
import { journal } from '../../ledger/journal.ts';
import type { JournalEntry } from '../../ledger/rules/journal-entry.ts';
import { invalid } from '../../platform/refusal.ts';
import { recordStart } from '../audit-records/record-start.ts';
import { operation } from '../operation.ts';
import type { EventPorts } from '../ports.ts';

/** Delivers the waiting published events, and deletes each from the queue once it has been delivered. */
export const takeEvents = operation(
  z.strictObject({ limit: z.int().min(1).default(100) }),
  async ({ table, events }: EventPorts, by, { limit }) => {
    let taken = 0;
    let recorded: Promise<void> | undefined;
    await events.drain(limit, async ({ body }) => {
      recorded ??= recordStart(table, { ...by, action: 'events take', subject: 'published', detail: { limit } });
      await recorded;
      await events.deliver(body);
      taken += 1;
      return 'delete';
    });
    return { taken };
  },
);

const sendsAtOnce = 100;
export const timeSchema = z.iso.datetime({ offset: true }).transform(Date.parse);

export function checkSpan(since: number, until: number, property: string): void {
  if (until <= since) throw invalid('empty-span', 'the span must end later than it starts', { property });
}

/** Publishes again the events from `since` up to, but not including, `until`. It scans the table. */
export const resendEvents = operation(
  z.strictObject({ since: timeSchema, until: timeSchema.optional() }),
  async ({ table, events }: EventPorts, by, { since, until = Number.POSITIVE_INFINITY }) => {
    checkSpan(since, until, 'until');
    await recordStart(table, { ...by, action: 'events resend', subject: new Date(since).toISOString() });

    const waiting: JournalEntry[] = [];
    const flush = () => Promise.all(waiting.splice(0).map((entry) => events.publish(entry)));
    let resent = 0;
    for await (const item of table.scan([journal.name])) {
      const entry = journal.parse(item);
      if (entry.atMs < since || entry.atMs >= until) continue;
      resent += 1;
      if (waiting.push(entry) === sendsAtOnce) await flush();
    }
    await flush();
    return { resent };
  },
);
