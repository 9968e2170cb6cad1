import { type Card, limitsUse } from '../../cards/card.ts';
import type { Acceptor } from '../../model/acceptor.ts';
import type { Authorization } from '../../model/card-request.ts';
import type { Result } from '../../model/result.ts';
import { directions, spends } from '../../model/transaction-type.ts';
import type { DecisionContext } from './approval.ts';
import { continuedHolds } from './continued-holds.ts';
import { tie } from './follow.ts';
import { replacementAmountsOrZero } from './replacement-amount.ts';
import type { Transaction } from './transaction.ts';

// A single-use card is used up, and a merchant-locked one locked, for as long as any sale of it stands.

/** Past this many sales the card stays as it is for good, so that its item does not grow. */
const mostSalesKept = 10;

export const isUsed = ({ use }: Card): boolean => use !== undefined && (use.isFinal === true || use.saleIds.length > 0);

export const lockedMerchantOf = (card: Card) => (isUsed(card) ? card.use?.merchant : undefined);

/** An amendment counts through the sale that it amends. */
const isStandingSale = (transaction: Transaction): boolean =>
  transaction.decision !== undefined &&
  spends(transaction.decision.type) &&
  !transaction.decision.terms?.follows?.attached &&
  replacementAmountsOrZero(transaction).transaction > 0n;

/** Brings the card up to date with these transactions, whether they were approved, reversed or reinstated. */
export function withUseOf(card: Card, transactions: readonly Transaction[]): Card {
  if (!limitsUse(card) || card.use?.isFinal) return card;
  const others = (card.use?.saleIds ?? []).filter((id) => !transactions.some((each) => each.id === id));
  const saleIds = [...others, ...transactions.filter(isStandingSale).map(({ id }) => id)];
  if (!card.use && saleIds.length === 0) return card;
  return {
    ...card,
    use: { ...card.use, ...(saleIds.length > mostSalesKept ? { saleIds: [], isFinal: true } : { saleIds }) },
  };
}

/** `card` has just approved a message. If that was the first sale of a merchant-locked card, it names the merchant. */
export function withMerchantOf(before: Card, card: Card, { merchantId: id, acquirerId }: Acceptor): Card {
  if (card.type !== 'merchant-locked' || !card.use || !isUsed(card) || lockedMerchantOf(before)) return card;
  return { ...card, use: { ...card.use, merchant: id === undefined ? undefined : { id, acquirerId } } };
}

function merchantRefusal(card: Card, { acceptor, type }: Authorization, continues: boolean): Result | undefined {
  const merchant = lockedMerchantOf(card);
  // A sale that names no merchant could not lock the card.
  if (acceptor.merchantId === undefined)
    return continues || (!merchant && !spends(type)) ? undefined : 'other-merchant';
  if (!merchant) return undefined;
  // A merchant's id is unique only at its acquirer.
  const isSameAcquirer = continues || (merchant.acquirerId ?? acceptor.acquirerId) === acceptor.acquirerId;
  return merchant.id === acceptor.merchantId && isSameAcquirer ? undefined : 'other-merchant';
}

/** Whether the request completes, raises or adjusts a sale of its card that stands. */
function continuesSale(context: DecisionContext<Authorization>): boolean {
  const { request, cardId, named } = context;
  const follows = tie(request, cardId, named);
  const sales = follows?.attached ? named.filter(({ id }) => follows.ids.includes(id)) : [];
  return (follows?.relation === 'completion' ? continuedHolds(context) : sales).some(isStandingSale);
}

/** A credit always passes. */
export function useRefusal(context: DecisionContext<Authorization>, card: Card): Result | undefined {
  const { request } = context;
  if (!limitsUse(card) || directions[request.type] === 'credit') return undefined;
  const continues = continuesSale(context);
  if (card.type === 'merchant-locked') return merchantRefusal(card, request, continues);
  return isUsed(card) && !continues ? 'card-used' : undefined;
}
