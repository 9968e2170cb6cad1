import type { CardTransaction } from '../../model/card-request.ts';
import { spends } from '../../model/transaction-type.ts';
import {
  countedFeeMinor,
  isOpenHold,
  isSuperseded,
  remainingFeeMinor,
  replacementAmounts,
} from './replacement-amount.ts';
import { issuersFeeMinor } from './surcharges.ts';
import { type Change, maxChanges, type Terms, type Transaction, withChange } from './transaction.ts';

/** A refund that quotes a sale takes nothing from it. A transaction that has not come is taken to be a sale. */
const isAlike = ({ decision }: Transaction, { type }: CardTransaction): boolean =>
  (decision ? spends(decision.type) : true) === spends(type);

function isAmendable(parent: Transaction, request: CardTransaction, cardId: string): boolean {
  const { decision } = parent;
  if (decision?.cardId !== cardId || decision.terms?.currencies.transaction !== request.amount.currency) return false;
  if (parent.changes.length >= maxChanges) return false;
  if (request.follows?.relation !== 'adjustment')
    return isOpenHold(parent) && spends(decision.type) === spends(request.type);
  return decision.posting === 'post' && replacementAmounts(parent) !== undefined && !isSuperseded(parent);
}

/**
 * Ties a completion or an amendment to the transactions that it names. An amendment with nothing to amend stands on its
 * own. Originals that have not come yet are marked, so that they do not take the money a second time.
 */
export function tie(request: CardTransaction, cardId: string, named: readonly Transaction[]): Terms['follows'] {
  if (!request.follows) return undefined;
  const { relation, final, ifPosted } = request.follows;
  const adjustment = { ...request, follows: { ...request.follows, relation: 'adjustment' } } as const;
  const adjusted =
    ifPosted && named.find((parent) => isAmendable(parent, adjustment, cardId) && isAlike(parent, request));
  if (adjusted) return { relation: 'adjustment', final, attached: true, ids: [adjusted.id] };
  const ids = (keep: (parent: Transaction) => boolean) =>
    named.filter((parent) => parent.changes.length < maxChanges && keep(parent)).map(({ id }) => id);
  if (relation === 'completion') {
    // A posting that no longer stands is tied too, so that the sale's cancellation can find what took its place.
    const completes = (parent: Transaction) =>
      isAlike(parent, request) &&
      (parent.decision?.cardId ?? cardId) === cardId &&
      (parent.decision?.posting === 'hold' || !replacementAmounts(parent));
    return { relation, final, attached: false, ids: ids(completes) };
  }
  const amended = named.find((parent) => isAmendable(parent, request, cardId));
  if (amended) return { relation, final, attached: true, ids: [amended.id] };
  return { relation, final, attached: false, ids: relation === 'incremental' ? [] : ids(({ decision }) => !decision) };
}

function changeMadeBy(follower: Transaction, parent: Transaction): Change | undefined {
  const amounts = replacementAmounts(follower);
  const follows = follower.decision?.terms?.follows;
  if (!amounts || !follows) return undefined;
  const base = { id: follower.id, cardId: follower.decision?.cardId };
  if (follower.decision?.terms?.rivalIds?.includes(parent.id)) {
    const [feeMinor, issuersMinor] = [remainingFeeMinor(follower), issuersFeeMinor(follower.decision.terms)];
    return { ...base, kind: 'rival', billedMinor: amounts.billed, feeMinor, issuersMinor: issuersMinor || undefined };
  }
  if (follows.relation === 'completion') return { ...base, kind: 'completion', amounts, final: follows.final };
  if (!follows.attached) return { ...base, kind: 'superseded' };
  const fees = { transactionFeeMinor: countedFeeMinor(follower), surcharges: follower.decision?.terms?.surcharges };
  return { ...base, kind: follows.relation, amounts, ...fees };
}

/**
 * Updates the transactions that `follower` follows to its replacement amount. A fully reversed follower is removed from
 * them.
 */
export function reflect(follower: Transaction, parents: readonly Transaction[]): Transaction[] {
  return parents.map((parent) => {
    const change = changeMadeBy(follower, parent);
    if (change) return withChange(parent, change);
    return { ...parent, changes: parent.changes.filter(({ id }) => id !== follower.id) };
  });
}
