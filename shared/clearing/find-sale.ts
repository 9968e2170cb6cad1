import { isGiven, type ListedSale, matchKeys, matchListRef } from '../ledger/match-lists.ts';
import { isAlike, isNearDate, isPresented, stands } from '../ledger/rules/presented.ts';
import { changesOf, isOpenHold, replacementAmounts } from '../ledger/rules/replacement-amount.ts';
import type { Transaction } from '../ledger/rules/transaction.ts';
import { distinct, findAll, readTransaction } from '../ledger/transactions.ts';
import type { Money } from '../model/money.ts';
import type { Posting } from './posting.ts';
import type { MatchedBy } from './results.ts';

/** An authorization or an advice, with the completions that followed it. */
interface Sale {
  readonly listed: ListedSale;
  readonly root: Transaction;
  /** Those of them that have posted money for which no presentment has come. */
  readonly postings: readonly Transaction[];
}

export interface Match {
  readonly by: MatchedBy;
  readonly key: string;
  readonly listed: ListedSale;
  /** The first message of the sale. */
  readonly root: Transaction;
  /** The transactions whose place the presentment takes. */
  readonly replaced: readonly Transaction[];
  readonly outcome: 'matched' | 'already-posted' | 'late';
}

export const saleDayMsOf = ({ record, nowMs }: Posting): number => (record.date ? Date.parse(record.date) : nowMs);

/** The lists to look in, best first. Only a record without an approval code is matched by its amount. */
export function listsOf({ vault, file, record }: Posting, cardId: string, amount: Money) {
  const keys = matchKeys(vault, file.link, cardId);
  const { networkReferences = [], approvalCode } = record;
  const last = isGiven(approvalCode)
    ? ({ by: 'approval-code', key: keys.ofCode(approvalCode) } as const)
    : ({ by: 'amount', key: keys.ofAmount(amount) } as const);
  const exact = networkReferences.map((each) => ({ by: 'network-reference' as const, key: keys.ofReference(each) }));
  return [...exact, last];
}

export type Lists = ReturnType<typeof listsOf>;

async function readSale({ unit, file: { link } }: Posting, listed: ListedSale): Promise<Sale> {
  const own = await readTransaction(unit, link, listed.id);
  const followed = await findAll(unit, link, own.decision?.terms?.follows?.ids ?? []);
  const isAmendment = own.decision?.terms?.follows?.attached;
  const root = followed.find(({ decision }) => decision?.terms && (isAmendment || decision.posting === 'hold')) ?? own;
  const completionIds = changesOf(root).flatMap(({ kind, id }) => (kind === 'completion' ? id : []));
  const members = distinct([root, ...(isAmendment ? [] : [own]), ...(await findAll(unit, link, completionIds))]);
  const postings = members.filter((each) => each.decision?.posting === 'post' && stands(each) && !isPresented(each));
  return { listed, root, postings };
}

const hasAmount = (transaction: Transaction, { minor }: Money) =>
  replacementAmounts(transaction)?.transaction === minor;
const isLive = ({ root, postings }: Sale): boolean => postings.length > 0 || isOpenHold(root);

function fits(posting: Posting, by: MatchedBy, sale: Sale, amount: Money): boolean {
  const { root, listed } = sale;
  if (!isAlike(root, posting.record.type, amount.currency)) return false;
  if (by === 'network-reference') return true;
  const dayMs = saleDayMsOf(posting);
  const wasHeldThen = listed.atMs < dayMs && dayMs <= (root.decision?.terms?.expiresAtMs ?? 0);
  if (!isNearDate(listed.atMs, dayMs) && !wasHeldThen) return false;
  const [theirs, ours] = [posting.record.acceptor.merchantId, listed.acceptor?.merchantId];
  return by === 'approval-code' || (isLive(sale) && (!theirs || !ours || theirs === ours));
}

/** A sale that still moves money comes first, then one of the very amount, then a posted one, then the nearest in time. */
function best(sales: readonly Sale[], amount: Money, dayMs: number): Sale[] {
  const rankOf = (sale: Sale) =>
    (isLive(sale) ? 0 : 8) +
    (isPresented(sale.root) ? 4 : 0) +
    ([sale.root, ...sale.postings].some((each) => hasAmount(each, amount)) ? 0 : 2) +
    (sale.postings.length > 0 ? 0 : 1);
  const distanceOf = ({ listed }: Sale) => Math.abs(listed.atMs - dayMs);
  return sales.toSorted((a, b) => rankOf(a) - rankOf(b) || distanceOf(a) - distanceOf(b));
}

/** Each takes three of a commit's 100 writes. */
const mostReplaced = 24;

/** A last presentment settles the whole sale, unless it is that of one completion among several. */
function replacedOf({ root, postings }: Sale, amount: Money, hasMore: boolean): Transaction[] {
  const equal = postings.find((each) => hasAmount(each, amount));
  const isOnePart = hasMore || equal?.decision?.terms?.follows?.final === false;
  const posted = isOnePart ? (equal ? [equal] : postings.slice(0, 1)) : postings;
  const isRootToo = !isPresented(root) && (root.decision?.posting === 'hold' || !stands(root));
  return isRootToo ? [root, ...posted] : [...posted];
}

/** Finds a presentment's sale. All that it reads is consistent, and the caller's commit rewrites what it takes. */
export async function findSale(posting: Posting, lists: Lists, amount: Money): Promise<Match | undefined> {
  const read = await Promise.all(lists.map(({ key }) => posting.unit.read(matchListRef(key))));
  for (const [index, { by, key }] of lists.entries()) {
    const all = await Promise.all((read[index]?.sales ?? []).map((listed) => readSale(posting, listed)));
    const fitting = all.filter((sale) => fits(posting, by, sale, amount));
    const [first, ...others] = best(fitting, amount, saleDayMsOf(posting));
    if (!first) continue;
    // A request and the stand-in advice for it share the network's reference, and either may yet be reversed.
    const sales = by === 'network-reference' ? [first, ...others] : [first];
    const replaced = distinct(sales.flatMap((sale) => replacedOf(sale, amount, posting.record.hasMore ?? false)));
    const outcome = first.postings.length > 0 ? 'already-posted' : isLive(first) ? 'matched' : 'late';
    return { by, key, listed: first.listed, root: first.root, replaced: replaced.slice(0, mostReplaced), outcome };
  }
  return undefined;
}
