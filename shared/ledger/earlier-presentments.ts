import type { CardTransaction } from '../model/card-request.ts';
import { maskFreeText } from '../model/free-text.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { isGiven, matchKeys, matchListRef, withSales } from './match-lists.ts';
import type { KeyScope } from './recurring-keys.ts';
import type { Decision } from './rules/approval.ts';
import { isAlike, isNearDate, presentmentChange, stands } from './rules/presented.ts';
import { type Transaction, withChange } from './rules/transaction.ts';
import { distinct, findAll, transactionRef } from './transactions.ts';

// A message can reach us after the clearing file that settled its sale, as when an advice waited in a peer's queue. It
// must then neither hold nor post that money again.

/** Each takes one of a commit's 100 writes. */
const mostTaken = 10;

/** A request gets its approval code from us, so no presentment can have quoted that yet. */
function keysOf({ vault, link }: KeyScope, request: CardTransaction, cardId: string) {
  const keys = matchKeys(vault, link, cardId);
  const { networkReference } = request;
  const exact = isGiven(networkReference) ? [keys.ofReference(networkReference)] : [];
  const coded = request.kind === 'advice' && isGiven(request.approvalCode) ? [keys.ofCode(request.approvalCode)] : [];
  const byAmount = request.kind === 'advice' && request.posting === 'post' ? [keys.ofAmount(request.amount)] : [];
  return [
    ...exact.map((key) => ({ key, isExact: true, joins: request.kind === 'advice' })),
    ...coded.map((key) => ({ key, isExact: false, joins: true })),
    ...byAmount.map((key) => ({ key, isExact: false, joins: exact.length + coded.length === 0 })),
  ];
}

/** It reads nothing for a request without the network's reference. */
export const readMatchLists = (scope: KeyScope, request: CardTransaction, cardId: string) =>
  Promise.all(
    keysOf(scope, request, cardId).map(async (each) => ({
      ...each,
      list: await scope.unit.read(matchListRef(each.key)),
    })),
  );

type Lists = Awaited<ReturnType<typeof readMatchLists>>;

/** Two sales can share an approval code, so a presentment that has its own sale is left to it. */
async function isFree(unit: UnitOfWork, { link, decision }: Transaction, { posting }: CardTransaction) {
  const sales = await findAll(unit, link, decision?.terms?.follows?.ids ?? []);
  return !sales.some((sale) => stands(sale) && (posting === 'hold' || sale.decision?.posting === 'post'));
}

async function presentmentsOf(scope: KeyScope, request: CardTransaction, lists: Lists, named: readonly Transaction[]) {
  const { unit, link, ports } = scope;
  const completed = request.follows?.relation === 'completion' ? named : [];
  const listed = (exact: boolean) =>
    lists
      .flatMap(({ list, isExact }) => (isExact === exact ? (list?.presentments ?? []) : []))
      .flatMap(({ id, dayMs }) => (isNearDate(ports.now(), dayMs) ? id : []));
  const ofHolds = completed.flatMap(({ changes }) =>
    changes.flatMap(({ kind, id }) => (kind === 'presentment' ? id : [])),
  );
  const sure = listed(true);
  const found = distinct(await findAll(unit, link, [...sure, ...ofHolds, ...listed(false)]));
  const alike = found.filter((each) => isAlike(each, request.type, request.amount.currency));
  const isTaken = (each: Transaction) => (sure.includes(each.id) && !request.follows) || isFree(unit, each, request);
  const taken = await Promise.all(alike.map(isTaken));
  const free = alike.filter((_, index) => taken[index]);
  const equal = free.find(({ decision }) => decision?.terms?.amounts.transaction === request.amount.minor);
  const last = free.findIndex(({ decision }) => decision?.terms?.follows?.final ?? true);
  return equal ? [equal] : free.slice(0, last < 0 ? undefined : last + 1).slice(-mostTaken);
}

function withSale(presentment: Transaction, saleId: string): Transaction {
  const { decision } = presentment;
  if (!decision?.terms?.follows) return presentment;
  const follows = { ...decision.terms.follows, ids: [...decision.terms.follows.ids, saleId].slice(-mostTaken * 5) };
  return { ...presentment, decision: { ...decision, terms: { ...decision.terms, follows } } };
}

/** Gives a new message's transaction the presentments that overtook it. `commit` goes with its decision. */
export async function withEarlierPresentments(
  scope: KeyScope,
  request: CardTransaction,
  { own, named, lists }: { own: Transaction; named: readonly Transaction[]; lists: Lists },
) {
  const { unit } = scope;
  const amends = request.follows !== undefined && request.follows.relation !== 'completion';
  const taken = own.decision || amends ? [] : await presentmentsOf(scope, request, lists, named);
  const code = request.kind === 'advice' ? request.approvalCode : undefined;
  const postedMinor = request.posting === 'post' ? request.amount.minor : undefined;

  function commit({ record: { terms, atMs } }: Decision): void {
    if (terms?.accountId === undefined) return;
    for (const each of taken) unit.put(transactionRef(each.id), withSale(each, own.id));
    // A presentment finds a completion through its hold, which this commit writes too.
    const isOwnHold = ({ id, decision }: Transaction) =>
      terms.follows?.ids.includes(id) &&
      decision?.terms &&
      (code ?? decision.outcome.approvalCode) === decision.outcome.approvalCode;
    if (named.some(isOwnHold)) return;
    // A file that is being posted has listed the journal already, so an advice lists itself.
    const acceptor = { ...request.acceptor, name: request.acceptor.name && maskFreeText(request.acceptor.name) };
    for (const { key, list } of lists.filter(({ joins }) => joins)) {
      const listed = withSales(list, [{ id: own.id, atMs, acceptor }]);
      if (listed) unit.put(matchListRef(key), listed);
    }
  }
  return { transaction: taken.flatMap((each) => presentmentChange(each, postedMinor)).reduce(withChange, own), commit };
}
