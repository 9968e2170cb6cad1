import * as z from 'zod';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, notFound } from '../../platform/refusal.ts';
import type { Table } from '../../platform/table/table.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { listSaf, listSafIds, readSafIn } from '../../switch/store-and-forward/backlog.ts';
import { settleSaf } from '../../switch/store-and-forward/outbox.ts';
import { openStates, safRef } from '../../switch/store-and-forward/saf-items.ts';
import type { SafMessage } from '../../switch/store-and-forward/saf-message.ts';
import { chosenLinks } from '../links/find-link.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';
import type { ForwarderPorts } from '../ports.ts';

/** Leaves out the stored message, which holds a card's number. */
export function describeSaf(saf: SafMessage) {
  const { id, link, topic, state, trace, amount, transactionId, sends, sinceMs, after, reason } = saf;
  return { id, link, topic, state, trace, amount, transactionId, sends, sinceMs, after, reason };
}

/**
 * Lists the stored messages that no peer has acknowledged, by id. The index's own order changes with every repeat, and
 * paging by it would skip messages. So each page reads all of the backlog's keys, but only its own items.
 */
export const listSafMessages = operation(
  z.strictObject({ ...pageInput, link: z.string().optional(), state: z.enum(openStates).optional() }),
  async ({ table, config }, _by, { link, state, ...request }) => {
    const { pageAmong } = paging('store-and-forward', request);
    const states = state ? [state] : openStates;
    const ids = await Promise.all(chosenLinks(config, link).map((each) => listSafIds(table, each, states)));
    const page = pageAmong(ids.flat(), (id) => id);
    return { ...page, data: (await readSafIn(table, page.data, states)).map(describeSaf) };
  },
);

export async function findSaf(unit: UnitOfWork, id: string): Promise<SafMessage> {
  const saf = await unit.read(safRef(id));
  if (!saf) throw notFound('saf-not-found', 'nothing is owed under that id');
  return saf;
}

/** The delays and the expiry start afresh. The message stays the same, so that the peer can tell if it has it already. */
const makeDue = (table: Table, id: string, by: AuditStamp): Promise<string> =>
  transact(table, async (unit) => {
    const saf = await findSaf(unit, id);
    if (saf.state === 'waiting') throw conflict('saf-waiting', `it waits for ${saf.after}: resend or dismiss that one`);
    if (saf.state !== 'parked' && saf.state !== 'due') throw conflict('saf-settled', `it is ${saf.state} already`);
    if (saf.message === undefined) {
      throw conflict('saf-unsendable', `it cannot be sent (${saf.reason}): settle it by hand and dismiss it`);
    }
    unit.put(safRef(id), { ...saf, state: 'due', reason: undefined, misses: 0, sinceMs: by.atMs, dueAtMs: by.atMs });
    writeAuditRecord(unit, { ...by, action: 'advices resend', subject: id });
    return id;
  });

const idSchema = z.strictObject({ id: z.string() });

export const resendSafMessage = operation(idSchema, async (ports: ForwarderPorts, by, { id }) => {
  await makeDue(ports.table, id, by);
  await ports.promptForwarder();
  return { resent: [id] };
});

/** Resends the parked messages that can be sent, oldest first and up to `limit`. Each is a commit of its own. */
export const resendParkedSafMessages = operation(
  z.strictObject({ link: z.string().optional(), limit: z.int().min(1).optional() }),
  async ({ table, config, promptForwarder }: ForwarderPorts, by, { link, limit }) => {
    const parked = await Promise.all(chosenLinks(config, link).map((each) => listSaf(table, each, ['parked'])));
    const sendable = parked.flat().filter(({ message }) => message);
    const oldest = sendable.sort((a, b) => a.sinceMs - b.sinceMs).slice(0, limit);
    const resent = await Array.fromAsync(oldest, ({ id }) => makeDue(table, id, by));
    await promptForwarder();
    return { resent };
  },
);

/** Gives up a parked message, which lets those that waited for it go. */
export const dismissSafMessage = operation(idSchema, async (ports: ForwarderPorts, by, { id }) => {
  await transact(ports.table, async (unit) => {
    const saf = await findSaf(unit, id);
    if (saf.state !== 'parked') {
      throw conflict('saf-not-parked', `it is ${saf.state}, and only a parked one can be dismissed`);
    }
    await settleSaf(unit, saf, 'dismissed');
    writeAuditRecord(unit, { ...by, action: 'advices dismiss', subject: id, detail: { reason: saf.reason ?? '' } });
  });
  await ports.promptForwarder();
  return { dismissed: id };
});
