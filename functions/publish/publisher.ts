import { toPublishedEvent } from '../../events/published.ts';
import type { Config } from '../../shared/config/config.ts';
import { journal } from '../../shared/ledger/journal.ts';
import { auditRecords } from '../../shared/platform/audit-records.ts';
import type { Item, Table } from '../../shared/platform/table/table.ts';
import { toChangeEvent } from '../../shared/webhooks/change-events.ts';
import { journalEventType } from '../../shared/webhooks/event-types.ts';
import { subscribers } from './subscribers.ts';

export interface PublishPorts {
  readonly config: Pick<Config, 'events'>;
  readonly table: Table;
  readonly send: (queue: 'published' | 'webhooks', message: object, delaySeconds?: number) => Promise<void>;
}

/** Gives what is done with each new item of one batch of the stream. */
export function publisher({ config, table, send }: PublishPorts): (item: Item) => Promise<void> {
  const webhooks = subscribers(table, (message, delaySeconds) => send('webhooks', message, delaySeconds));

  async function onEntry(item: Item): Promise<void> {
    const event = toPublishedEvent(journal.parse(item));
    await Promise.all([send('published', event), webhooks.offer(journalEventType(event.event), event)]);
  }

  async function onAuditRecord(item: Item): Promise<void> {
    const record = auditRecords.parse(item);
    const event = toChangeEvent(record, item.sk);
    await Promise.all([
      event && config.events?.publishChanges && send('published', event),
      event && webhooks.offer(event.event, event),
      webhooks.prompt(record),
    ]);
  }

  return async (item) => {
    if (item.kind === journal.name) await onEntry(item);
    if (item.kind === auditRecords.name) await onAuditRecord(item);
  };
}
