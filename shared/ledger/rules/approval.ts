import type { Card } from '../../cards/card.ts';
import { storedAcceptor } from '../../model/acceptor.ts';
import type { StoredOutcome } from '../../model/card-outcome.ts';
import type { CardTransaction } from '../../model/card-request.ts';
import { packFields } from '../../model/kept-message.ts';
import type { Fees } from '../../model/message.ts';
import { atLeastZero } from '../../model/money.ts';
import { tally } from '../../model/tally.ts';
import { liveSpends, velocityRules } from '../../risk/assess.ts';
import type { Traits } from '../../risk/match.ts';
import type { FiredRule, RuleSet } from '../../risk/rule.ts';
import { newestThatFit, type Spend } from '../../risk/spend.ts';
import type { TotalsShard } from '../totals/shards.ts';
import type { Movement } from './account.ts';
import { type AccountRules, countsOnAccount, inputsOf } from './apply-rules.ts';
import { type Booking, feeMeasures, movementsBetween, withSpendsOf } from './booking.ts';
import { withMerchantOf, withUseOf } from './card-use.ts';
import type { Consultation } from './consultation.ts';
import { depositHoldOf } from './deposit-hold.ts';
import { reflect, tie } from './follow.ts';
import { currenciesOf, feeOf, holdExpiryMs, type Parties } from './pricing.ts';
import {
  changesOf,
  countedFeeMinor,
  countedFees,
  isSuperseded,
  remainingFeeMinor,
  replacementAmounts,
  replacementAmountsOrZero,
} from './replacement-amount.ts';
import type { RuleInputs } from './rule-inputs.ts';
import type { Amounts, DecisionRecord, Terms, Transaction } from './transaction.ts';
import { feesBetween, transactionFeeOf } from './transaction-fee.ts';

export interface Cardholder extends Parties {
  readonly card: Card;
  /** The product's rules with the card's own. */
  readonly rules: RuleSet;
  readonly accountRules?: AccountRules;
}

/** Everything that a card message is decided from. */
export interface DecisionContext<Request extends CardTransaction = CardTransaction> {
  readonly request: Request;
  readonly fingerprint: string;
  readonly cardId: string;
  /** The message's own transaction. It is blank, or a tombstone that holds the messages which overtook this one. */
  readonly transaction: Transaction;
  /** The transactions that it names, blank where they have not come. */
  readonly named: readonly Transaction[];
  /** The final completions that its sale has already. Empty for another issuer's card, since that issuer decides. */
  readonly rivals: readonly Transaction[];
  readonly holder?: Cardholder;
  readonly shards: readonly TotalsShard[];
  readonly businessDay: string;
  readonly approvalCode: string;
  /** Where the host assigns it. */
  readonly rrn?: string;
  readonly nowMs: number;
  /** What the product's decision service said, once it has been asked. */
  readonly consultation?: Consultation;
}

/** A request that the host would approve, as its product's decision service is to be told of it. */
export interface Unasked {
  readonly terms: Terms;
  readonly acceptsPartial: boolean;
  readonly rules: readonly FiredRule[];
}

export interface Decision extends Booking {
  /** What is stored with the transaction, and answers its repeats. */
  readonly record: DecisionRecord;
  /** The service must be asked first. Until then the decision is a decline, so that nothing is approved unasked. */
  readonly unasked?: Unasked;
  /** Absent if it did not come as far as the rules. */
  readonly inputs?: RuleInputs;
}

/** A card message as it would stand if it were approved. */
export interface Approval {
  readonly terms: Terms;
  /** False if its own full reversal came first. */
  readonly isLive: boolean;
  readonly parents: readonly Transaction[];
  readonly movements: readonly Movement[];
  /** What it takes from the available balance; below zero if it gives. */
  readonly neededMinor: bigint;
  /** The whole sale, in the account's currency. */
  readonly saleMinor: bigint;
  readonly spend: Pick<Spend, 'minor' | 'counts'>;
  /** What it adds to the amount in the totals. */
  readonly settledMinor: bigint;
  /** What it adds to the fees in the totals, less what the reversals that overtook it took back. */
  readonly fees: Fees;
}

const restatesFees = (request: CardTransaction): boolean => request.kind === 'advice' && request.restatesFees === true;

function decided(
  context: DecisionContext,
  outcome: Omit<StoredOutcome, 'businessDay'>,
  rules: FiredRule[],
  terms?: Terms,
) {
  const { request, fingerprint, cardId, nowMs, businessDay } = context;
  const { posting, type, kept, acceptor } = request;
  // An amendment goes by the reference of what it amends.
  const assigned = context.rrn && !terms?.follows?.attached ? { rrn: context.rrn } : {};
  const trace = { ...request.trace, ...assigned };
  const decision: DecisionRecord = {
    fingerprint,
    atMs: nowMs,
    cardId,
    posting,
    type,
    trace,
    ...(kept && { fields: packFields(kept.fields, { trace, acceptor: storedAcceptor(acceptor) }), chip: kept.chip }),
    outcome: { ...outcome, ...assigned, businessDay },
    rules,
    consultation: context.consultation,
    terms,
  };
  return { ...context.transaction, decision };
}

/** Without a holder, the card is another issuer's. */
export function draftApproval(
  context: DecisionContext,
  holder: Cardholder | undefined,
  amounts: Amounts,
  traits: Traits,
): Approval {
  const { request, cardId, named, nowMs } = context;
  const follows = tie(request, cardId, named);
  const payer = follows?.attached ? undefined : holder;
  const hasFees = !follows?.attached || restatesFees(request);
  const terms: Terms = {
    accountId: holder?.account.id,
    toAccountId: holder?.toAccount?.id,
    external: holder?.external,
    toExternal: holder?.toExternal,
    currencies: currenciesOf(request, holder?.account),
    amounts,
    ...(payer ? feeOf(request, amounts, traits, payer) : { feeMinor: 0n }),
    surcharges: holder && hasFees ? request.surcharges : undefined,
    fees: request.fees.length > 0 ? request.fees : undefined,
    transactionFeeMinor: hasFees ? transactionFeeOf(request.fees) : undefined,
    spentMinor: 0n,
    countedOnAccount: countsOnAccount(holder, traits) || undefined,
    follows,
    batchOwner: request.batchOwner,
    merchantId: request.posting === 'hold' ? request.acceptor.merchantId : undefined,
    quoteReference: request.kind === 'authorization' ? request.quoteReference : undefined,
    expiresAtMs: holder && request.posting === 'hold' ? holdExpiryMs(holder.product, request, nowMs) : undefined,
    ...(holder && depositHoldOf(request, amounts, holder.product, nowMs)),
  };
  const own = decided(context, { result: 'approved' }, [], terms);
  const before = named.filter(({ id }) => follows?.ids.includes(id));
  const parents = reflect(own, before);
  const movements = movementsBetween(before, [own, ...parents]);
  const neededMinor = movements
    .filter(({ accountId }) => accountId === terms.accountId)
    .reduce((sum, { availableMinor }) => sum - availableMinor, 0n);

  const [amendedBefore, amended] = follows?.attached ? [before[0], parents[0]] : [];
  const sale = replacementAmountsOrZero(amended ?? own);
  const continues =
    before.some((parent) => replacementAmounts(parent)) ||
    changesOf(own).some(({ kind }) => kind !== 'reversal' && kind !== 'cancellation');
  const spend = {
    minor: continues ? atLeastZero(neededMinor - remainingFeeMinor(own)) : sale.billed,
    counts: !continues,
  };
  return {
    terms: { ...terms, spentMinor: spend.minor },
    isLive: replacementAmounts(own) !== undefined,
    parents,
    movements,
    neededMinor,
    saleMinor: sale.billed,
    spend,
    settledMinor: sale.settled - (amendedBefore ? replacementAmountsOrZero(amendedBefore).settled : 0n),
    fees:
      amendedBefore && amended && hasFees
        ? feesBetween(countedFeeMinor(amendedBefore), countedFeeMinor(amended))
        : countedFees(own),
  };
}

function withNewSpend(
  { card, rules, product }: Cardholder,
  context: DecisionContext,
  { spend, parents }: Approval,
  traits: Traits,
): Card {
  const { nowMs } = context;
  const matched = velocityRules(rules, traits);
  const added = matched.length > 0 ? [{ id: context.transaction.id, atMs: nowMs, ...spend, rules: matched }] : [];
  const spends = newestThatFit([...liveSpends(rules, card.spends, nowMs, product.timeZone), ...added], card.rules);
  return withSpendsOf({ ...card, spends }, parents);
}

/** Turns a drafted approval into the decision to commit. */
export function approve(
  context: DecisionContext,
  holder: Cardholder | undefined,
  approval: Approval,
  traits: Traits,
  outcome: StoredOutcome,
  rules: FiredRule[],
): Decision {
  const { request, shards } = context;
  const { terms, parents, movements } = approval;
  const own = decided(context, outcome, rules, terms);
  // An adjustment changes the amount of a transaction that is already counted.
  const adjusted =
    terms.follows?.attached && terms.follows.relation === 'adjustment' ? parents[0]?.decision : undefined;
  const bucket = { currency: terms.currencies.settled, posting: request.posting, type: (adjusted ?? request).type };
  const measures = { count: adjusted ? 0n : 1n, amount: approval.settledMinor, ...feeMeasures(approval.fees) };
  const totalsEntries = [{ shards: [...shards], tallies: isSuperseded(own) ? {} : tally(bucket, measures) }];
  return {
    record: own.decision,
    transactions: [{ ...own, totalsEntries }, ...parents.map((parent) => prolong(parent, terms))],
    inputs: holder && inputsOf(holder, approval, traits),
    card:
      holder &&
      withMerchantOf(holder.card, withUseOf(withNewSpend(holder, context, approval, traits), [own]), request.acceptor),
    movements,
    totalsEntries,
  };
}

/** A hold that is raised or replaced lasts as long as a new one. */
function prolong(parent: Transaction, { follows, expiresAtMs }: Terms): Transaction {
  const { decision } = parent;
  if (!follows?.attached || expiresAtMs === undefined || !decision?.terms) return parent;
  const terms = { ...decision.terms, expiresAtMs: Math.max(expiresAtMs, decision.terms.expiresAtMs ?? 0) };
  return { ...parent, decision: { ...decision, terms } };
}

/**
 * Records an answer that moves no money. It still counts in the totals, which ties its commit to a day that is open.
 */
export function withoutPosting(context: DecisionContext, outcome: StoredOutcome, rules: FiredRule[] = []): Decision {
  const { posting, type, settlement, amount } = context.request;
  const own = decided(context, outcome, rules);
  const tallies = tally({ currency: (settlement ?? amount).currency, posting, type }, { declines: 1n });
  return {
    record: own.decision,
    transactions: [own],
    movements: [],
    totalsEntries: [{ shards: [...context.shards], tallies }],
  };
}
