import type { Reversal } from '../../model/card-request.ts';
import type { Fees } from '../../model/message.ts';
import { atLeastZero, least, prorate } from '../../model/money.ts';
import { directions, type TransactionType } from '../../model/transaction-type.ts';
import type { Movement } from './account.ts';
import { chargesOf } from './charges.ts';
import { type FeeLine, fitted, heldFees, postedFees } from './fee-line.ts';
import { netByKind, statedFeesOf } from './stated-fees.ts';
import { feeAfter, issuersFeeMinor } from './surcharges.ts';
import type { Amounts, Change, ReversalChange, RivalChange, Terms, Transaction } from './transaction.ts';
import { givenBack, transactionFeeAfter, transactionFeeOf, withTransactionFees } from './transaction-fee.ts';

// Every balance change is the difference between a transaction's balance impact before and after. The impact depends on
// which messages have come, not on how often they came, so nothing can be posted or reversed twice.

const nothing: Amounts = { transaction: 0n, billed: 0n, settled: 0n };

const combine = (a: Amounts, b: Amounts, operation: (a: bigint, b: bigint) => bigint): Amounts => ({
  transaction: operation(a.transaction, b.transaction),
  billed: operation(a.billed, b.billed),
  settled: operation(a.settled, b.settled),
});

/** The same share of `whole` in each currency. */
export const shareOf = (whole: Amounts, transaction: bigint): Amounts => ({
  transaction,
  billed: prorate(whole.billed, transaction, whole.transaction),
  settled: prorate(whole.settled, transaction, whole.transaction),
});

/** An advice of a refund does not replace the purchase that it names. */
export const goesSameWay = ({ isCredit }: ReversalChange, type: TransactionType): boolean =>
  isCredit === undefined || isCredit === (directions[type] === 'credit');

/** False for a change that names another card, posting or direction, or a partial reversal in another currency. */
export function applies(change: Change, { decision }: Transaction): boolean {
  if (!decision) return true;
  if (change.cardId !== undefined && change.cardId !== decision.cardId) return false;
  if (change.kind !== 'reversal') return true;
  if (change.posting !== undefined && change.posting !== decision.posting) return false;
  if (!goesSameWay(change, decision.type)) return false;
  const currency = change.partial?.currency;
  return currency === undefined || !decision.terms || currency === decision.terms.currencies.transaction;
}

export const changesOf = (transaction: Transaction): Change[] =>
  transaction.changes.filter((change) => applies(change, transaction));

function afterPartial(
  remaining: Amounts,
  gross: Amounts,
  partial: NonNullable<Reversal['partial']>,
  { currencies }: Terms,
): Amounts {
  const share = shareOf(gross, partial.minor);
  const converted = (currency: string, given: bigint | undefined) =>
    currency === currencies.transaction ? undefined : given;
  const isOneAmount = currencies.billed === currencies.settled && gross.billed === gross.settled;
  const billedAsSettled = isOneAmount ? partial.settlementMinor : undefined;
  const named = {
    transaction: partial.minor,
    billed: converted(currencies.billed, partial.billingMinor ?? billedAsSettled) ?? share.billed,
    settled: converted(currencies.settled, partial.settlementMinor) ?? share.settled,
  };
  return combine(remaining, named, partial.meaning === 'stands' ? least : (a, b) => atLeastZero(a - b));
}

const restates = ({ kind }: Change): boolean => kind === 'replacement' || kind === 'adjustment';

/**
 * The replacement amount is what remains after every reversal and amendment. Undefined if nothing was approved, or all
 * was reversed.
 */
export function replacementAmounts(transaction: Transaction): Amounts | undefined {
  const terms = transaction.decision?.terms;
  if (!terms || transaction.voided) return undefined;
  let gross = terms.amounts;
  let remaining = gross;
  for (const change of effectiveChanges(transaction)) {
    if (change.kind === 'reversal') {
      if (!change.partial) return undefined;
      remaining = afterPartial(remaining, gross, change.partial, terms);
      if (remaining.transaction === 0n) return undefined;
    } else if (change.kind === 'incremental') {
      gross = combine(gross, change.amounts, (a, b) => a + b);
      remaining = combine(remaining, change.amounts, (a, b) => a + b);
    } else if (change.kind === 'replacement' || change.kind === 'adjustment') {
      gross = change.amounts;
      remaining = change.amounts;
    }
  }
  return remaining;
}

export const replacementAmountsOrZero = (transaction: Transaction): Amounts =>
  replacementAmounts(transaction) ?? nothing;

/** The reversal of a reply leaves alone what an advice has restated. */
export function effectiveChanges(transaction: Transaction): Change[] {
  const changes = changesOf(transaction);
  return changes.some(restates)
    ? changes.filter((change) => change.kind !== 'reversal' || change.scope !== 'reply')
    : changes;
}

/** Zero once the transaction is fully reversed. */
export function remainingFeeMinor(transaction: Transaction): bigint {
  const terms = transaction.decision?.terms;
  const remaining = replacementAmounts(transaction);
  return terms && remaining ? feeAfter(effectiveChanges(transaction), terms, remaining.billed) : 0n;
}

/** The acquirer's fee in the totals, which a full reversal may leave standing. */
export function countedFeeMinor(transaction: Transaction): bigint | undefined {
  const terms = transaction.decision?.terms;
  return terms && transactionFeeAfter(effectiveChanges(transaction), terms);
}

/** All of the acquirer's fees, as the partial reversals leave them. */
export function countedFees(transaction: Transaction): Fees {
  const [sent = [], remaining] = [transaction.decision?.terms?.fees, countedFeeMinor(transaction)];
  const restated =
    remaining === undefined || remaining === transactionFeeOf(sent) ? sent : withTransactionFees(sent, remaining);
  const stated = statedFeesOf(effectiveChanges(transaction));
  return stated.length > 0 ? netByKind([...restated, ...stated]) : restated;
}

/** What the partial reversals of `after` state of fees beyond those of `before`. Undefined if nothing. */
export function feesStatedSince(before: Transaction, after: Transaction): Fees | undefined {
  const [was, is] = [statedFeesOf(effectiveChanges(before)), statedFeesOf(effectiveChanges(after))];
  const fees = netByKind([...is, ...givenBack(was)]);
  return fees.length > 0 ? fees : undefined;
}

export const hasSameAmounts = (a: Transaction, b: Transaction): boolean =>
  replacementAmounts(a)?.transaction === replacementAmounts(b)?.transaction &&
  remainingFeeMinor(a) === remainingFeeMinor(b) &&
  (!replacementAmounts(a) || (countedFeeMinor(a) === countedFeeMinor(b) && !feesStatedSince(a, b)));

export const isSuperseded = (transaction: Transaction): boolean =>
  changesOf(transaction).some(({ kind }) => kind === 'superseded');

function takenBy(kind: 'completion' | 'presentment', transaction: Transaction): { billed: bigint; closed: boolean } {
  const taking = changesOf(transaction).flatMap((change) => (change.kind === kind ? change : []));
  return {
    billed: taking.reduce((sum, { amounts }) => sum + amounts.billed, 0n),
    closed: taking.some(({ final }) => final),
  };
}

/** How much of a hold has been taken, and whether the rest has been let go. Presentments repeat its completions. */
function captures(hold: Transaction): { billed: bigint; closed: boolean } {
  const [completed, presented] = [takenBy('completion', hold), takenBy('presentment', hold)];
  return {
    billed: completed.billed + atLeastZero(presented.billed - completed.billed),
    closed: hold.expired === true || completed.closed || presented.closed,
  };
}

/** True for a hold that can still be raised or replaced. */
export const isOpenHold = (transaction: Transaction): boolean =>
  transaction.decision?.posting === 'hold' &&
  replacementAmounts(transaction) !== undefined &&
  !captures(transaction).closed &&
  !isSuperseded(transaction);

/** No more of a deposit is held than remains of it. */
const heldOfDeposit = (transaction: Transaction): bigint =>
  transaction.expired
    ? 0n
    : least(transaction.decision?.terms?.depositHoldMinor ?? 0n, replacementAmountsOrZero(transaction).billed);

/** A completion posts only what its later rivals have not, so together they post the greatest of their amounts. */
function beyondRivals(
  { changes }: Transaction,
  own: Required<Pick<RivalChange, 'billedMinor' | 'feeMinor' | 'issuersMinor'>>,
) {
  const rivals = changes.filter((change) => change.kind === 'rival');
  const beyond = (name: keyof typeof own) =>
    rivals.reduce((left, rival) => least(left, atLeastZero(own[name] - (rival[name] ?? 0n))), own[name]);
  if (rivals.length === 0) return own;
  // A rebate is given by the last of them alone.
  const feeMinor = atLeastZero(beyond('feeMinor'));
  return { billedMinor: beyond('billedMinor'), feeMinor, issuersMinor: least(feeMinor, beyond('issuersMinor')) };
}

/** What the transaction does to balances, given all the messages that have come so far. */
export function balanceImpact(transaction: Transaction): Movement[] {
  const { decision } = transaction;
  const remaining = replacementAmounts(transaction);
  if (!decision?.terms || !remaining || decision.terms.follows?.attached || isSuperseded(transaction)) return [];
  const { terms } = decision;
  const { accountId, toAccountId, currencies } = terms;
  if (accountId === undefined) return [];
  const feeMinor = remainingFeeMinor(transaction);
  const direction = directions[decision.type];
  const posted = (id: string, minor: bigint) => ({
    accountId: id,
    currency: currencies.billed,
    ledgerMinor: minor,
    availableMinor: minor,
    ...((id === accountId ? terms.external : terms.toExternal) && { external: true as const }),
  });

  if (decision.posting === 'hold') {
    const { billed, closed } = captures(transaction);
    if (direction === 'credit' || direction === 'none' || closed || billed >= remaining.billed) return [];
    const heldMinor = atLeastZero(remaining.billed + feeMinor - billed);
    const charges = fitted(
      chargesOf(effectiveChanges(transaction), terms, feeMinor),
      heldMinor - (remaining.billed - billed),
    );
    return [{ ...posted(accountId, -heldMinor), ledgerMinor: 0n, ...heldFees(charges) }];
  }
  const presented = takenBy('presentment', transaction);
  if (presented.closed) return [];
  // A presentment posts fees of its own.
  const due = beyondRivals(
    transaction,
    presented.billed > 0n
      ? { billedMinor: atLeastZero(remaining.billed - presented.billed), feeMinor: 0n, issuersMinor: 0n }
      : { billedMinor: remaining.billed, feeMinor, issuersMinor: issuersFeeMinor(terms) },
  );
  const own = { debit: -due.billedMinor, transfer: -due.billedMinor, credit: due.billedMinor, none: 0n }[direction];
  return [
    {
      ...posted(accountId, own - due.feeMinor),
      availableMinor: own - due.feeMinor - heldOfDeposit(transaction),
      ...postedFees(chargesOf(effectiveChanges(transaction), terms, due.feeMinor, due.issuersMinor)),
    },
    ...(toAccountId === undefined ? [] : [posted(toAccountId, due.billedMinor)]),
  ];
}

/** Each fee that the transaction holds or has posted, given all the messages that have come so far. */
export const feeLinesOf = (transaction: Transaction): FeeLine[] =>
  balanceImpact(transaction).flatMap(({ fees = [] }) => fees);

export const holdsFunds = (transaction: Transaction): boolean =>
  balanceImpact(transaction).some(({ ledgerMinor, availableMinor }) => ledgerMinor !== availableMinor);

/** How much of the card's velocity it still uses. Undefined once it gives back its count too. */
export function spentMinor(transaction: Transaction): bigint | undefined {
  const remaining = replacementAmounts(transaction);
  const terms = transaction.decision?.terms;
  if (!remaining || !terms) return undefined;
  const { billed, closed } = captures(transaction);
  return least(
    terms.spentMinor,
    closed && terms.depositHoldMinor === undefined ? least(remaining.billed, billed) : remaining.billed,
  );
}
