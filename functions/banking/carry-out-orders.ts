import type { DueOrder } from '../../shared/banking/due-orders.ts';
import { dueOrderLists, dueOrders, listOrderFor } from '../../shared/banking/due-orders.ts';
import { heldAccount } from '../../shared/banking/member.ts';
import { memberRef, readRecords, writeRecords } from '../../shared/banking/member-items.ts';
import { dueDayOf } from '../../shared/banking/schedule.ts';
import { cardSale, decideIn } from '../../shared/ledger/authorize.ts';
import { consulting, Question } from '../../shared/ledger/decision-service/ask.ts';
import { exceptionRef } from '../../shared/ledger/exception-items.ts';
import type { LedgerPorts } from '../../shared/ledger/ports.ts';
import type { Consultation } from '../../shared/ledger/rules/consultation.ts';
import type { Work } from '../../shared/ledger/work.ts';
import type { Instruction } from '../../shared/model/banking.ts';
import type { Authorization } from '../../shared/model/card-request.ts';
import { authorizationSchema } from '../../shared/model/card-request.ts';
import type { Result } from '../../shared/model/result.ts';
import { describeError } from '../../shared/platform/log/log.ts';
import { sweepDue } from '../../shared/platform/table/sweep-due.ts';
import type { Key } from '../../shared/platform/table/table.ts';

type Order = Extract<Instruction, { schedule: unknown }>;

/** The order's payment or transfer for one day, as a request on the card of the paying account. */
async function requestFor(
  { unit, vault }: Work,
  { memberId, number }: DueOrder,
  order: Order,
  day: string,
): Promise<Authorization | Result> {
  const from = heldAccount(await unit.read(memberRef(memberId)), order.account);
  const isTransfer = order.kind === 'scheduled-transfer';
  const to = isTransfer ? heldAccount(await unit.read(memberRef(order.to.memberId)), order.to.account) : undefined;
  if (!from || (isTransfer && !to)) return 'unknown-account';
  const identity = `scheduled order\n${memberId}\n${number}\n${day}`;
  return authorizationSchema.parse({
    kind: 'authorization',
    identity,
    fingerprint: identity,
    trace: { mti: '' },
    approvalInDigits: true,
    posting: 'post',
    type: isTransfer ? 'transfer' : 'payment',
    card: { pan: vault.decrypt(from.encryptedPan, from.cardId) },
    namesAccount: true,
    amount: order.amount,
    toAccount: to?.accountId,
    payee: isTransfer ? undefined : { id: order.billerId, reference: order.reference },
    acceptor: {
      entryMode: 'unknown',
      channel: 'banking',
      name: isTransfer ? order.description || undefined : undefined,
    },
  });
}

/** Pays one day of an order and moves the order on, in one commit, so that no day is paid twice or passed over. */
async function payDay(ports: LedgerPorts, work: Work, due: DueOrder, consultation: Consultation | undefined) {
  const { unit, vault } = work;
  const { memberId, number, link } = due;
  const folder = await readRecords(unit, vault, memberId);
  const record = folder.records.find((each) => each.number === number);
  const day = record && dueDayOf(record);
  if (!record || day === undefined || !('schedule' in record.instruction)) {
    await listOrderFor(unit, ports.config, due, undefined);
    return true;
  }
  const [id, atMs] = [vault.digest('scheduled order', memberId, `${number}`, day), ports.now()];
  const request = await requestFor(work, due, record.instruction, day);
  const arrival = { id, link, receivedAtMs: atMs, deadlineAtMs: Number.POSITIVE_INFINITY };
  const decided =
    typeof request === 'string'
      ? { result: request }
      : await decideIn(ports, work, { request, arrival, consultation }, cardSale);
  if (decided instanceof Question) return decided;
  const { result } = decided;
  if (result !== 'approved') {
    const detail = `order ${number} of member ${memberId} for ${day}: ${result}`;
    unit.put(exceptionRef(id), { id, link, atMs, topic: 'unpaid-order', detail, message: { mti: '0000', fields: {} } });
  }
  const done = { ...record, byHost: { doneUntil: day } };
  writeRecords(unit, vault, memberId, {
    ...folder,
    records: folder.records.map((each) => (each === record ? done : each)),
  });
  await listOrderFor(unit, ports.config, due, dueDayOf(done));
  return true;
}

/** Pays the next day of one order. False if that day has not come. */
async function carryOut(ports: LedgerPorts, { pk, sk }: Key): Promise<boolean> {
  const vault = await ports.vault();
  return consulting<boolean>(ports, (consultation) =>
    ports.turns.transact(pk, async (unit, attempt) => {
      const due = await unit.read(dueOrders.at(pk, sk));
      if (!due || ports.now() < due.dueAtMs) return false;
      return payDay(ports, { unit, attempt, vault }, due, consultation);
    }),
  );
}

/** Carries out the members' orders that are due. True if it ran out of time with more to do. */
export const carryOutOrders = (ports: LedgerPorts): Promise<boolean> =>
  sweepDue(ports, dueOrderLists, async (key) => {
    try {
      while (await carryOut(ports, key));
      return true;
    } catch (error) {
      ports.log.event('order-failed', { item: `${key.pk} ${key.sk}`, error: describeError(error) });
      return false;
    }
  });
