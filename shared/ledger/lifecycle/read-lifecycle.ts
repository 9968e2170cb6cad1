import type { Item, Key, Table } from '../../platform/table/table.ts';
import { dayPartition, journal, sortKeyOf } from '../journal.ts';
import type { JournalEntry } from '../rules/journal-entry.ts';
import { isPlaced, lifecycleOf } from '../rules/lifecycle.ts';
import type { Lifecycle, Transaction } from '../rules/transaction.ts';
import { transactionRef, transactions } from '../transactions.ts';
import { claims, entryLinks, lifecyclePartition } from './lifecycle-items.ts';

/** All that is stored of one purchase, as of one moment. */
export interface StoredLifecycle extends Lifecycle {
  readonly members: readonly Transaction[];
  readonly entries: readonly JournalEntry[];
}

/** Entries may keep coming, and a read must end. */
const maxReads = 4;

/** Backwards, so that the transaction is read before the links of any commit that has changed it. */
async function readPartition(table: Table, id: string) {
  const items = await Array.fromAsync(table.query(lifecyclePartition(id), { descending: true }));
  const ofKind = <T>(kind: { name: string; parse(item: Item): T }) =>
    items.filter((item) => item.kind === kind.name).map(kind.parse);
  const [root] = ofKind(transactions).filter(isPlaced);
  return { root, links: ofKind(entryLinks), claimed: ofKind(claims) };
}
type Partition = Awaited<ReturnType<typeof readPartition>>;

/** The id of a completion, or of a reversal that came early, names the lifecycle that it joined. */
const lifecycleIdIn = ({ root, claimed }: Partition, id: string): string =>
  root?.lifecycle?.id ?? claimed.find(({ reversalId }) => reversalId === id)?.lifecycle.id ?? id;

function impliedEntry({ id, link, decision, journalShard }: Transaction): Key[] {
  const day = decision?.outcome.businessDay;
  if (!decision || day === undefined || journalShard === undefined) return [];
  return [journal.at(dayPartition(link, day, journalShard), sortKeyOf({ id, atMs: decision.atMs })).key];
}

async function readEntries(table: Table, id: string, { root, links, claimed }: Partition): Promise<JournalEntry[]> {
  const early = claimed.filter(({ reversalId }) => reversalId !== id);
  const theirs = await Promise.all(early.map(({ reversalId }) => readPartition(table, reversalId)));
  const linked = [...links, ...theirs.flatMap((each) => each.links)];
  const keys = [
    ...(root ? impliedEntry(root) : []),
    ...linked.map(({ partition, sortKey }) => journal.at(partition, sortKey).key),
  ];
  return keys.length === 0 ? [] : (await table.get(keys)).flatMap((item) => (item ? journal.parse(item) : []));
}

async function readMembers(table: Table, id: string, entries: readonly JournalEntry[]): Promise<Transaction[]> {
  const ids = new Set([id, ...entries.flatMap(({ transactionId }) => transactionId ?? [])]);
  const items = await table.get([...ids].map((each) => transactionRef(each).key));
  return items
    .flatMap((item) => (item ? transactions.parse(item) : []))
    .filter((each) => isPlaced(each) && lifecycleOf(each)?.id === id);
}

function assembled(members: readonly Transaction[], entries: readonly JournalEntry[]): StoredLifecycle | undefined {
  const lifecycles = members.flatMap((member) => lifecycleOf(member) ?? []);
  // A decline of version 0.1.0 may not know its account.
  const lifecycle = lifecycles.find(({ accountId }) => accountId !== undefined) ?? lifecycles[0];
  return lifecycle && { ...lifecycle, members, entries };
}

/** Every commit that changes a member adds a link, so members that were read between two equal counts fit together. */
async function readFrom(table: Table, id: string, first: Partition): Promise<StoredLifecycle | undefined> {
  for (let [partition, reads] = [first, 1]; ; reads += 1) {
    const entries = await readEntries(table, id, partition);
    if (entries.length <= 1 && partition.root) return assembled([partition.root], entries);
    if (entries.length === 0) return undefined;
    const members = await readMembers(table, id, entries);
    const again = await readPartition(table, id);
    if (again.links.length === partition.links.length || reads === maxReads) return assembled(members, entries);
    partition = again;
  }
}

/** The lifecycle that has this id, by strongly consistent reads. */
export async function readLifecycle(table: Table, id: string): Promise<StoredLifecycle | undefined> {
  const partition = await readPartition(table, id);
  return lifecycleIdIn(partition, id) === id ? readFrom(table, id, partition) : undefined;
}

/** The same, but it also takes the id of any card message of the lifecycle. */
export async function findLifecycle(table: Table, id: string): Promise<StoredLifecycle | undefined> {
  const partition = await readPartition(table, id);
  const lifecycleId = lifecycleIdIn(partition, id);
  return lifecycleId === id ? readFrom(table, id, partition) : readLifecycle(table, lifecycleId);
}
