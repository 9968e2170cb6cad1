import { isDeepStrictEqual } from 'node:util';
import { cardRef } from '../../cards/card-items.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { journal, linkEntry, sortKeyOf } from '../journal.ts';
import { isDecision, type JournalEntry } from '../rules/journal-entry.ts';
import { isPlaced, lifecycleOf, placed } from '../rules/lifecycle.ts';
import { changesOf } from '../rules/replacement-amount.ts';
import type { Transaction } from '../rules/transaction.ts';
import { distinct, findAll, transactionRef } from '../transactions.ts';
import { withListings } from './file-booking.ts';
import { claimReversals } from './join.ts';
import { entryLinkRef } from './lifecycle-items.ts';

/** What version 0.1.0 wrote about a card's purchases. */
const cardEvents: readonly JournalEntry['event'][] = ['authorization', 'advice', 'reversal', 'void', 'expiry'];

const readParents = async (unit: UnitOfWork, children: readonly Transaction[]): Promise<Transaction[]> =>
  (
    await Promise.all(children.map((each) => findAll(unit, each.link, each.decision?.terms?.follows?.ids ?? [])))
  ).flat();

/** Those that it follows are placed in the same commit, so that they cannot be placed elsewhere later. */
async function withPlace(unit: UnitOfWork, transaction: Transaction): Promise<Transaction> {
  const parents = await readParents(unit, [transaction]);
  const all = distinct([transaction, ...parents, ...(await readParents(unit, parents))]);
  const own = placed(transaction, all);
  for (const each of all.slice(1).filter((other) => other.decision && !isPlaced(other))) {
    const other = placed(each, [own, ...all.slice(1)]);
    if (other.lifecycle?.id === own.lifecycle?.id) unit.put(transactionRef(other.id), other);
  }
  return own;
}

/** A decline named no account, so it is listed under its card's. */
async function withAccount(unit: UnitOfWork, transaction: Transaction): Promise<Transaction> {
  const { decision, lifecycle } = transaction;
  if (!decision || decision.terms || !lifecycle || lifecycle.accountId !== undefined) return transaction;
  const card = await unit.read(cardRef(decision.cardId));
  return { ...transaction, lifecycle: { ...lifecycle, accountId: card?.accountId } };
}

/** Nothing else of an entry ever changes. The stream hands on new items only, so no event is published again. */
function link(unit: UnitOfWork, partition: string, entry: JournalEntry, lifecycleId: string, beganAtMs?: number) {
  linkEntry(unit, partition, { ...entry, lifecycleId }, beganAtMs);
  if (entry.lifecycleId === lifecycleId) return;
  unit.add({ key: journal.at(partition, sortKeyOf(entry)).key, deltas: {}, set: { lifecycleId }, mustExist: true });
}

/** Makes a journal entry of version 0.1.0 an event of its lifecycle. False if there is nothing to do. */
export async function placeOldEntry(unit: UnitOfWork, partition: string, entry: JournalEntry): Promise<boolean> {
  if (!cardEvents.includes(entry.event)) return false;
  const isLinkedTo = async (id: string) => (await unit.read(entryLinkRef(id, sortKeyOf(entry)))) !== undefined;
  if (entry.transactionId === undefined) {
    if (entry.lifecycleId !== undefined || (await isLinkedTo(entry.id))) return false;
    link(unit, partition, entry, entry.id);
    return true;
  }
  const stored = await unit.read(transactionRef(entry.transactionId));
  if (!stored?.decision || (isDecision(entry) && stored.journalShard !== undefined)) return false;
  let member = isPlaced(stored) ? stored : await withPlace(unit, stored);
  const lifecycle = lifecycleOf(member);
  if (!lifecycle) return false;
  const isLinked = await isLinkedTo(lifecycle.id);
  if (isLinked && isPlaced(stored)) return false;

  if (!isLinked) link(unit, partition, entry, lifecycle.id, lifecycle.atMs);
  if (isDecision(entry)) {
    const { atMs, cardId } = stored.decision;
    member = withListings(unit, await withAccount(unit, member), lifecycle.id === member.id ? 'all' : undefined);
    const overtakers = changesOf(member).filter((change) => (change.atMs ?? 0) <= atMs);
    await claimReversals(unit, overtakers, cardId, lifecycleOf(member) ?? lifecycle);
  }
  if (isDeepStrictEqual(member, stored)) unit.check(transactionRef(member.id));
  else unit.put(transactionRef(member.id), member);
  return true;
}
