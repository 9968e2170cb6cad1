import { cardRef } from '../../cards/card-items.ts';
import { readItem } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import { accountRef } from '../accounts.ts';
import { statusOf } from '../rules/lifecycle.ts';
import type { TransactionStatus } from '../rules/transaction.ts';
import { decidedOn, type Leads, listed, merged, posted, type Search, shared, withRrn, withStatus } from './leads.ts';
import { rrnList } from './lifecycle-items.ts';
import { accountList, accountStatusList, cardList, positionOf, presentedLists, statusLists } from './listings.ts';
import { readLifecycle, type StoredLifecycle } from './read-lifecycle.ts';
import { soleSpan } from './sole-card.ts';

export interface LifecycleFilter {
  readonly cardId?: string;
  readonly accountId?: string;
  readonly status?: TransactionStatus;
  readonly rrn?: string;
  readonly fromMs?: number;
}

/** The postings that a card made while it was alone on an account. */
async function unlistedOf(search: Search, cardId: string): Promise<Leads[]> {
  const card = await readItem(search.table, cardRef(cardId));
  const ids = [card?.accountId, card?.savingsAccountId].filter((id) => id !== undefined);
  const accounts = await Promise.all(ids.map((id) => readItem(search.table, accountRef(id))));
  return accounts.flatMap((account) => {
    const span = account && soleSpan(cardId, account);
    if (!account || !span) return [];
    return posted({ ...search, untilMs: Math.min(search.untilMs, span.untilMs) }, account.id, span.fromMs);
  });
}

/** The narrowest sources that have every lifecycle which the filter can match. */
async function sourcesOf(search: Search, links: readonly string[], filter: LifecycleFilter): Promise<Leads[]> {
  const { rrn, cardId, accountId } = filter;
  const status = filter.status === 'settled' ? undefined : filter.status;
  if (rrn !== undefined) return [rrnList(rrn)].flatMap((list) => (list === undefined ? [] : withRrn(search, list)));
  if (cardId !== undefined) {
    if (status) return [listed({ ...search, count: 1_000 }, cardList(cardId), status)];
    return [listed(search, cardList(cardId)), ...(await unlistedOf(search, cardId))];
  }
  if (accountId !== undefined) {
    if (status) return [withStatus(search, accountStatusList(status, accountId))];
    return [listed(search, accountList(accountId)), posted(search, accountId)];
  }
  if (status) return statusLists(status).map((list, _, all) => withStatus(shared(search, all.length), list));
  const presented = presentedLists.map((list) => listed(shared(search, presentedLists.length), list));
  return [...links.map((link) => decidedOn(search, link)), ...presented];
}

const matches = ({ cardId, accountId, status }: LifecycleFilter, lifecycle: StoredLifecycle): boolean =>
  (cardId === undefined || lifecycle.members[0]?.decision?.cardId === cardId) &&
  (accountId === undefined || [lifecycle.accountId, lifecycle.toAccountId].includes(accountId)) &&
  (status === undefined || statusOf(lifecycle.members) === status);

/** Puts the leads of each millisecond in order, and gives each once. */
async function* inOrder(leads: Leads, fromMs: number): Leads {
  let [atMs, ids] = [Number.NaN, new Set<string>()];
  const flushed = () => [...[...ids].sort().reverse(), undefined].map((id) => ({ atMs, id }));
  for await (const lead of leads) {
    if (lead.atMs < fromMs) break;
    if (lead.atMs !== atMs) {
      if (!Number.isNaN(atMs)) yield* flushed();
      [atMs, ids] = [lead.atMs, new Set()];
    }
    if (lead.id !== undefined) ids.add(lead.id);
  }
  if (ids.size > 0) yield* flushed();
}

/** What one page may spend on leads that come to nothing: lifecycles read, and rows of a list passed over. */
const spareReads = 500;
const spareRows = 5_000;
const readsAtOnce = 100;

interface Wanted {
  readonly links: readonly string[];
  readonly filter: LifecycleFilter;
  /** A position, or a time alone. Only what comes before it is found. */
  readonly before: string;
  readonly count: number;
}

/** Finds `count` lifecycles, newest first. If it gives up with fewer, the search can go on before `stoppedAt`. */
export async function findLifecycles(table: Table, { links, filter, before, count }: Wanted) {
  const search = { table, untilMs: Date.parse(before.split('#')[0] ?? ''), count: count + 1 };
  const found: StoredLifecycle[] = [];
  let waiting: { atMs: number; id: string }[] = [];
  let [reads, rows, reached] = [0, 0, before];

  async function readWaiting(): Promise<void> {
    const read = await Promise.all(waiting.map(({ id }) => readLifecycle(table, id)));
    for (const [index, lifecycle] of read.entries()) {
      if (lifecycle && lifecycle.atMs === waiting[index]?.atMs && matches(filter, lifecycle)) found.push(lifecycle);
    }
    waiting = [];
  }

  for await (const { atMs, id } of inOrder(merged(await sourcesOf(search, links, filter)), filter.fromMs ?? 0)) {
    const position = id === undefined ? new Date(atMs).toISOString() : positionOf({ atMs, id });
    if (position >= reached) continue;
    reached = position;
    if (id === undefined) rows += 1;
    else {
      waiting.push({ atMs, id });
      reads += 1;
    }
    const isSpent = reads >= 2 * count + spareReads || rows >= 2 * count + spareRows;
    // After leads that came to nothing, it reads more at a time than it lacks, to save round trips.
    const batch = Math.min(readsAtOnce, Math.max(count - found.length, (reads - waiting.length - found.length) / 4));
    if (isSpent || waiting.length >= batch) await readWaiting();
    if (found.length >= count) return { found };
    if (isSpent) return { found, stoppedAt: reached };
  }
  await readWaiting();
  return { found };
}
