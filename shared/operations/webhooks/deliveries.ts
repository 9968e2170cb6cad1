import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, invalid, notFound } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import {
  type Delivery,
  deliveryRef,
  deliveryStatusSchema,
  newDelivery,
  replayed,
  webhookEvent,
} from '../../webhooks/delivery.ts';
import { listPositionPattern, readListed, readLog } from '../../webhooks/delivery-log.ts';
import { testEventType } from '../../webhooks/event-types.ts';
import { idPattern, timedId } from '../../webhooks/ids.ts';
import { type Replay, replayRef } from '../../webhooks/replay.ts';
import { operation } from '../operation.ts';
import { type Page, pageInput, paging } from '../paging.ts';
import { findWebhook, webhookInput } from './find-webhook.ts';

// These operations only commit. `publish` sees their audit records, and prompts the function that sends.

const deliveryInput = webhookInput.extend({ deliveryId: z.string() });
const timeSchema = z.iso.datetime({ offset: true }).transform(Date.parse);
const mostPerRead = 1_000;

async function findDelivery(unit: UnitOfWork, id: string, deliveryId: string): Promise<Delivery> {
  const stored = idPattern('msg').test(deliveryId) ? await unit.read(deliveryRef(id, deliveryId)) : undefined;
  if (!stored) throw notFound('delivery-not-found', 'the webhook has no delivery with that id');
  return stored;
}

async function checkEnabled(unit: UnitOfWork, id: string): Promise<void> {
  const { status } = await findWebhook(unit, id);
  if (status !== 'enabled') throw conflict('webhook-disabled', 'the webhook is disabled: enable it first');
}

/** Newest event first, except that `pending` lists by the next attempt. A page of one status may be short. */
export const listDeliveries = operation(
  webhookInput.extend({ ...pageInput, status: deliveryStatusSchema.optional() }),
  async ({ table }, _by, { id, status, ...given }): Promise<Page<Delivery>> => {
    await findWebhook(new UnitOfWork(table), id);
    const request = { ...given, limit: Math.min(given.limit, mostPerRead) };
    const [list, limit] = [`deliveries ${id} ${status ?? 'all'}`, request.limit + 1];
    if (status === 'pending' || status === 'failed') {
      const { after, pageOf } = paging(list, request, listPositionPattern);
      const page = pageOf(await readListed(table, id, status, { limit, before: after }), ({ position }) => position);
      return { ...page, data: page.data.flatMap(({ delivery }) => delivery ?? []) };
    }
    const { after, pageOf } = paging(list, request, idPattern('msg'));
    const page = pageOf(await readLog(table, id, limit, { after, descending: true }), (each) => each.id);
    return { ...page, data: page.data.filter((each) => status === undefined || each.status === status) };
  },
);

export const showDelivery = operation(deliveryInput, async ({ table }, _by, { id, deliveryId }) => {
  const unit = new UnitOfWork(table);
  await findWebhook(unit, id);
  return findDelivery(unit, id, deliveryId);
});

/** Sends one delivery again under the same id, whatever became of it, with three more days of retries. */
export const resendDelivery = operation(deliveryInput, ({ table }, by, { id, deliveryId }) =>
  transact(table, async (unit) => {
    await checkEnabled(unit, id);
    const delivery = replayed(await findDelivery(unit, id, deliveryId), by.atMs);
    unit.put(deliveryRef(id, deliveryId), delivery);
    writeAuditRecord(unit, { ...by, action: 'webhooks resend', subject: id, detail: { deliveryId } });
    return delivery;
  }),
);

/** Sends an event that says nothing, in the way that any other is sent. */
export const sendTestEvent = operation(webhookInput, ({ table }, by, { id }) =>
  transact(table, async (unit) => {
    await checkEnabled(unit, id);
    const [eventId, at] = [randomBytes(18).toString('base64url'), new Date(by.atMs).toISOString()];
    const data = { version: 1, id: eventId, event: testEventType, at, balanceChanges: [], subject: id };
    const delivery = newDelivery(id, webhookEvent(testEventType, data), by.atMs);
    unit.put(deliveryRef(id, delivery.id), delivery);
    writeAuditRecord(unit, { ...by, action: 'webhooks test', subject: id, detail: { deliveryId: delivery.id } });
    return delivery;
  }),
);

/** Starts sending again the logged deliveries of the events from `from` up to, but not including, `to`. */
export const startReplay = operation(
  webhookInput.extend({ from: timeSchema, to: timeSchema.optional(), onlyFailed: z.boolean().default(false) }),
  ({ table }, by, { id, from, to = by.atMs + 1, onlyFailed }) =>
    transact(table, async (unit) => {
      if (to <= from) throw invalid('empty-span', 'the span must end later than it starts', { property: 'to' });
      await checkEnabled(unit, id);
      // A span that reached into the future would never be done with a busy host's events.
      const inPast = (atMs: number) => Math.min(Math.max(atMs, 0), by.atMs + 1);
      const replay: Replay = {
        id: timedId('rpl', by.atMs),
        webhookId: id,
        fromMs: inPast(from),
        toMs: inPast(to),
        onlyFailed,
        status: 'running',
        replayed: 0,
        createdAtMs: by.atMs,
      };
      unit.put(replayRef(id, replay.id), replay);
      const detail = { replayId: replay.id, from: new Date(replay.fromMs).toISOString(), onlyFailed };
      writeAuditRecord(unit, { ...by, action: 'webhooks replay', subject: id, detail });
      return replay;
    }),
);

export const showReplay = operation(
  webhookInput.extend({ replayId: z.string() }),
  async ({ table }, _by, { id, replayId }) => {
    const unit = new UnitOfWork(table);
    await findWebhook(unit, id);
    const stored = idPattern('rpl').test(replayId) ? await unit.read(replayRef(id, replayId)) : undefined;
    if (!stored) throw notFound('replay-not-found', 'the webhook has no replay with that id');
    return stored;
  },
);
