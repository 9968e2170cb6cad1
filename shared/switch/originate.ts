import { randomUUID } from 'node:crypto';
import { linkOf } from '../config/config.ts';
import { compileLink } from '../dialects/compile-link.ts';
import type { LinkDialect, Outgoing } from '../dialects/engine/link-dialect.ts';
import type { IsoMessage } from '../iso8583/message.ts';
import type { Day } from '../ledger/totals/days.ts';
import { readTallies, shardsOfDay } from '../ledger/totals/shard-items.ts';
import type { Work } from '../ledger/work.ts';
import { pickShard, writeBooking } from '../ledger/write-booking.ts';
import { toJson } from '../model/money.ts';
import type { CardStatus } from '../model/service-request.ts';
import { figuresOf } from '../model/totals-table.ts';
import { type AuditStamp, writeAuditRecord } from '../platform/audit-records.ts';
import { conflict, invalid } from '../platform/refusal.ts';
import { transact, UnitOfWork } from '../platform/table/unit-of-work.ts';
import { bookClaim, type Claim } from './claims.ts';
import type { SafPorts } from './ports.ts';
import { listSaf } from './store-and-forward/backlog.ts';
import { Outbox } from './store-and-forward/outbox.ts';
import { lastFileUpdateRef, safRef } from './store-and-forward/saf-items.ts';
import type { SafMessage } from './store-and-forward/saf-message.ts';

/** An operator's order to tell a peer something. */
export interface Order extends AuditStamp {
  readonly link: string;
  /** Makes the order idempotent: the same order under the same reference is stored once. */
  readonly reference?: string;
  /** Further values by field, such as a chargeback's original data. */
  readonly carried?: Outgoing['carried'];
  readonly asRequest?: boolean;
}

interface Effect {
  readonly about?: Pick<SafMessage, 'after' | 'amount' | 'counted'>;
  readonly cardId?: string;
}

export interface Originated {
  readonly saf: SafMessage;
  /** False if the reference had been used for this already. */
  readonly isNew: boolean;
}

async function originate(
  ports: SafPorts,
  { link, reference, carried, asRequest, actor, atMs }: Order,
  request: Outgoing['request'],
  book: (work: Work, outbox: Outbox, id: string, message: IsoMessage) => Promise<Effect>,
): Promise<Originated> {
  const vault = await ports.vault();
  const id = vault.digest('order', link, request.kind, reference ?? randomUUID());
  const contents = vault.digest('contents', toJson([request, carried]));
  return transact(ports.table, async (unit, attempt) => {
    const earlier = await unit.read(safRef(id));
    if (earlier && earlier.contents !== contents)
      throw conflict('reference-used', 'that reference was used for something else', { property: 'reference' });
    if (earlier) return { saf: earlier, isNew: false };
    const work = { unit, attempt, vault };
    const outbox = new Outbox(ports, work, link);
    const composed = await outbox.compose([{ request, carried, prefer: { advice: !asRequest, byIssuer: true } }]);
    if ('fault' in composed) throw invalid('not-in-dialect', composed.fault.replace(/^Error: /, ''));
    const { about, cardId } = await book(work, outbox, id, composed.message);
    const detail = { link, ...(cardId && { cardId }) };
    writeAuditRecord(unit, { actor, atMs, action: `originate ${request.kind}`, subject: id, detail });
    return { saf: await outbox.store({ id, topic: request.kind, contents, ...about }, composed), isNew: true };
  });
}

/** A carried field can make a chargeback the cancellation of one, or add fees, and we must count it as the peer will. */
export function asWorded(claim: Claim, dialect: LinkDialect, message: IsoMessage): Claim {
  if (claim.kind !== 'chargeback') return claim;
  const reading = dialect.read(dialect.codec.pack(message));
  const worded = reading.kind === 'request' ? reading.request : undefined;
  return worded?.kind === 'chargeback' ? { ...claim, cancels: worded.cancels, fees: worded.fees } : claim;
}

export const originateClaim = (ports: SafPorts, order: Order, claim: Claim): Promise<Originated> =>
  originate(ports, order, claim, async ({ unit, attempt, vault }, outbox, id, message) => {
    const { tallies, entry } = bookClaim(asWorded(claim, outbox.dialect, message));
    const cardId = claim.kind === 'chargeback' ? vault.cardId(claim.pan) : undefined;
    const shard = pickShard(await ports.calendar.dayFor(unit, order.link, attempt), id, attempt);
    const booking = { transactions: [], movements: [], totalsEntries: [{ shards: [shard], tallies }] };
    writeBooking(unit, booking, { shard, card: undefined, entry: { ...entry, id, cardId, atMs: ports.now() } });
    return { about: { amount: entry.amount, counted: { shard, tallies, type: entry.type, cardId } }, cardId };
  });

/** A file update waits for the card's previous one, so that the peer gets a block and an unblock in their order. */
export const originateFileUpdate = (
  ports: SafPorts,
  order: Order,
  pan: string,
  status: CardStatus,
): Promise<Originated> =>
  originate(ports, order, { kind: 'file-update', pan, status }, async ({ unit, vault }, _outbox, id) => {
    const cardId = vault.cardId(pan);
    const ref = lastFileUpdateRef(order.link, cardId);
    const last = await unit.read(ref);
    unit.put(ref, { owedId: id });
    return { about: { after: last?.owedId }, cardId };
  });

/** Our totals include messages that are still in store and forward. The peer cannot agree until it has them all. */
export async function countUnsettled({ table }: SafPorts, link: string): Promise<number> {
  const unsettled = await listSaf(table, link, ['due', 'waiting']);
  return unsettled.filter(
    ({ topic }) => !['totals', 'file-update', 'notice', 'key-change', 'key-request'].includes(topic),
  ).length;
}

export async function originateTotals(ports: SafPorts, order: Order, day: Day, currency: string): Promise<Originated> {
  const counted = await countUnsettled(ports, order.link);
  if (counted > 0) {
    throw conflict('saf-unsettled', `${order.link} has yet to acknowledge ${counted} that these totals count`);
  }
  const tallies = await readTallies(new UnitOfWork(ports.table), shardsOfDay(day));
  const stated = figuresOf(compileLink(linkOf(ports.config, order.link)).totals, tallies, currency);
  return originate(ports, order, { kind: 'totals', currency, day: day.day, stated }, async () => ({}));
}

/** The peer answers with a totals message of its own. */
export const originateTotalsRequest = (ports: SafPorts, order: Order, final: boolean): Promise<Originated> =>
  originate(
    ports,
    order,
    { kind: 'notice', topic: final ? 'final-totals-request' : 'totals-request' },
    async () => ({}),
  );

/** The key comes in the peer's reply, or in a key change after it. */
export const originateKeyRequest = (ports: SafPorts, order: Order, purpose: 'pin' | 'mac'): Promise<Originated> =>
  originate(ports, { ...order, asRequest: true }, { kind: 'key-request', purposes: [purpose] }, async () => ({}));

/** The peer then sends the advices that it stored while we were away. */
export const originateAdvicesRequest = (ports: SafPorts, order: Order): Promise<Originated> =>
  originate(ports, order, { kind: 'notice', topic: 'advices-request' }, async () => ({}));
