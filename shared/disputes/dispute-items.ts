import * as z from 'zod';
import type { DisputeStatus } from '../model/dispute-step.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import { keyText, type Range, type Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type Dispute, disputeSchema, nextDeadlineMs } from './dispute.ts';

export const disputes = itemKind('dispute', disputeSchema);
export const disputeRef = (id: string) => disputes.at(`dispute#${id}`);

/** Each dispute of a transaction writes this item, so two cannot both claim what only one may. */
const cases = itemKind('dispute-case', z.object({ disputeIds: z.array(z.string()) }));
export const caseRef = (transactionId: string) => cases.at(`dispute-case#${transactionId}`);

export async function readDisputes(unit: UnitOfWork, ids: readonly string[]): Promise<Dispute[]> {
  return (await Promise.all(ids.map((id) => unit.read(disputeRef(id))))).flatMap((each) => each ?? []);
}

/** Oldest first. */
export const disputesOf = async (unit: UnitOfWork, transactionId: string): Promise<Dispute[]> =>
  readDisputes(unit, (await unit.read(caseRef(transactionId)))?.disputeIds ?? []);

/** People open disputes one at a time, so one partition can take a whole list, and it needs no index. */
const listings = itemKind('dispute-listing', z.object({ disputeId: z.string() }));

export const disputeLists = {
  all: 'disputes#all',
  /** In the order of their next deadline. */
  due: 'disputes#due',
  status: (status: DisputeStatus) => `disputes#status#${status}`,
  card: (cardId: string) => `disputes#card#${cardId}`,
  account: (accountId: string) => `disputes#account#${accountId}`,
  transaction: (transactionId: string) => `disputes#transaction#${transactionId}`,
  file: (link: string, number: number) => `disputes#file#${link}#${number}`,
};

function listingsOf(dispute: Dispute | undefined) {
  if (!dispute) return [];
  const { id, openedAtMs, status, cardId, accountId, transactionId, link, chargeback } = dispute;
  const at = (list: string, atMs = openedAtMs) => listings.at(list, `${new Date(atMs).toISOString()}#${id}`);
  const dueAtMs = nextDeadlineMs(dispute);
  return [
    at(disputeLists.all),
    at(disputeLists.status(status)),
    at(disputeLists.card(cardId)),
    at(disputeLists.account(accountId)),
    at(disputeLists.transaction(transactionId)),
    ...(dueAtMs === undefined ? [] : [at(disputeLists.due, dueAtMs)]),
    ...(chargeback?.fileNumber === undefined ? [] : [at(disputeLists.file(link, chargeback.fileNumber))]),
  ];
}

/** `before` is the dispute as this unit read it. */
export async function writeDispute(unit: UnitOfWork, before: Dispute | undefined, after: Dispute): Promise<void> {
  const only = (these: Dispute | undefined, those: Dispute | undefined) =>
    listingsOf(these).filter(({ key }) => !listingsOf(those).some((other) => keyText(other.key) === keyText(key)));
  const left = only(before, after);
  await Promise.all(left.map((ref) => unit.read(ref)));
  for (const ref of left) unit.delete(ref);
  for (const ref of only(after, before)) unit.put(ref, { disputeId: after.id });
  unit.put(disputeRef(after.id), after);
}

/** Up to `count` entries of a list. */
export async function listed(table: Table, list: string, count: number, range: Range = {}) {
  const found: { id: string; position: string }[] = [];
  for await (const item of table.query(list, { ...range, pageSize: Math.min(count, 1_000) })) {
    if (found.push({ id: listings.parse(item).disputeId, position: item.sk }) >= count) break;
  }
  return found;
}
