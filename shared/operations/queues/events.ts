import * as z from 'zod';
import type { Config } from '../../config/config.ts';
import { journal } from '../../ledger/journal.ts';
import { auditRecords } from '../../platform/audit-records.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { invalid } from '../../platform/refusal.ts';
import type { Item } from '../../platform/table/table.ts';
import { toChangeEvent } from '../../webhooks/change-events.ts';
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

/** The kinds of item from which the events on the `published` queue are made. */
export const publishedKinds = ({ events }: Config): string[] =>
  events?.publishChanges ? [journal.name, auditRecords.name] : [journal.name];

/** Publishes the events of those items that lie in the span, and gives their number. */
export async function publishAgain(
  events: Pick<EventPorts['events'], 'publish' | 'publishChange'>,
  items: readonly Item[],
  { since, until }: { since: number; until: number },
): Promise<number> {
  const inSpan = items.filter(({ atMs }) => Number(atMs) >= since && Number(atMs) < until);
  const entries = inSpan.filter(({ kind }) => kind === journal.name).map(journal.parse);
  const changes = inSpan
    .filter(({ kind }) => kind === auditRecords.name)
    .flatMap((item) => toChangeEvent(auditRecords.parse(item), item.sk) ?? []);
  await Promise.all([
    ...entries.map((each) => events.publish(each)),
    ...changes.map((each) => events.publishChange(each)),
  ]);
  return entries.length + changes.length;
}

/** Publishes again the events from `since` up to, but not including, `until`. It scans the table. */
export const resendEvents = operation(
  z.strictObject({ since: timeSchema, until: timeSchema.optional() }),
  async ({ config, table, events }: EventPorts, by, { since, until = Number.POSITIVE_INFINITY }) => {
    checkSpan(since, until, 'until');
    await recordStart(table, { ...by, action: 'events resend', subject: new Date(since).toISOString() });
    let resent = 0;
    for await (const items of inGroups(table.scan(publishedKinds(config)), sendsAtOnce)) {
      resent += await publishAgain(events, items, { since, until });
    }
    return { resent };
  },
);
