import { screenCard } from '../../cards/card-checks.ts';
import type { StoredOutcome } from '../../model/card-outcome.ts';
import type { Authorization } from '../../model/card-request.ts';
import { lastDayOfHold } from '../../model/clearing.ts';
import type { Verdicts } from '../../model/verdicts.ts';
import type { Traits } from '../../risk/match.ts';
import type { FiredRule } from '../../risk/rule.ts';
import { applyRules, inputsOf } from './apply-rules.ts';
import {
  type Approval,
  approve,
  type Cardholder,
  type Decision,
  type DecisionContext,
  draftApproval,
  withoutPosting,
} from './approval.ts';
import { balancesAfter } from './balances-after.ts';
import { useRefusal } from './card-use.ts';
import { continuedHolds } from './continued-holds.ts';
import { endedSaleRefusal } from './ended-sale.ts';
import { byFunds, byService } from './grant.ts';
import { mayLower } from './partial-approval.ts';
import { conclude, traitsOf } from './presentation.ts';
import { amountsOf } from './pricing.ts';
import { changesOf, goesSameWay } from './replacement-amount.ts';
import { strictRefusal } from './strict-checks.ts';

function clearingOf({ request, nowMs }: DecisionContext<Authorization>, { product }: Cardholder, { terms }: Approval) {
  if (!request.requestedData?.includes('clearing')) return {};
  const lastDay = terms.expiresAtMs === undefined ? undefined : lastDayOfHold(terms.expiresAtMs, nowMs);
  return { clearing: { fundingSource: product.fundingSource, lastDay } };
}

function decideMoney(context: DecisionContext<Authorization>, holder: Cardholder, traits: Traits): Decision {
  const { request, nowMs } = context;
  const { product } = holder;
  if (request.requestedData?.includes('funding-source') && !product.fundingSource) {
    return withoutPosting(context, { result: 'unsupported-transaction' });
  }
  // The host does not see all that moves an external account, so it has no statement to give.
  if (holder.external && (request.type === 'statement' || request.statement)) {
    return withoutPosting(context, { result: 'unsupported-transaction' });
  }
  const amounts = amountsOf(request, holder);
  if (typeof amounts === 'string') return withoutPosting(context, { result: amounts });
  const whole = draftApproval(context, holder, amounts, traits);
  if (!whole.isLive) return withoutPosting(context, { result: 'already-reversed' });

  const inputs = inputsOf(holder, whole, traits);
  const { fired, refusal } = applyRules(holder, inputs, nowMs);
  if (!refusal) return { ...decidePastRules(context, holder, whole, traits, fired), inputs };
  // A backtest must know what the funds would have allowed.
  const { part, refusal: lack } = byFunds(request, holder, whole);
  const refused = { fundedMinor: lack ? undefined : (part?.billed ?? whole.spend.minor) };
  return { ...withoutPosting(context, { result: refusal }, fired), inputs: { ...inputs, refused } };
}

function decidePastRules(
  context: DecisionContext<Authorization>,
  holder: Cardholder,
  whole: Approval,
  traits: Traits,
  fired: FiredRule[],
): Decision {
  const { request, approvalCode, consultation } = context;
  const { product } = holder;
  const funded = byFunds(request, holder, whole);
  if (funded.refusal) return withoutPosting(context, { result: funded.refusal }, fired);
  if (product.decision && !consultation) {
    const unasked = { terms: whole.terms, acceptsPartial: mayLower(request, whole), rules: fired };
    return { ...withoutPosting(context, { result: 'issuer-unavailable' }, fired), unasked };
  }
  const { part, refusal: denial } = consultation ? byService(request, whole, funded, consultation) : funded;
  if (denial) return withoutPosting(context, { result: denial }, fired);

  const granted = part ? draftApproval(context, holder, part, traits) : whole;
  const outcome: StoredOutcome = {
    result: part ? 'partly-approved' : 'approved',
    approvalCode,
    ...(part && { approvedMinor: part.transaction, approvedBillingMinor: part.billed }),
    balances: balancesAfter(context, holder, granted.movements),
    ...clearingOf(context, holder, whole),
  };
  return approve(context, holder, granted, traits, outcome, fired);
}

export const isFullyReversed = ({ transaction, cardId, request: { posting, type } }: DecisionContext): boolean =>
  changesOf(transaction).some(
    (change) =>
      change.kind === 'reversal' &&
      !change.partial &&
      (change.cardId ?? cardId) === cardId &&
      (change.posting ?? posting) === posting &&
      goesSameWay(change, type),
  );

/** Decides a request that has not been seen before. */
export function decide(context: DecisionContext<Authorization>, verdicts: Verdicts): Decision {
  const { request, holder } = context;
  if (!holder) return withoutPosting(context, { result: 'unknown-card' });
  const screening = screenCard(
    {
      ...holder,
      request,
      isCompletion: request.follows?.relation === 'completion' && continuedHolds(context).length > 0,
      nowMs: context.nowMs,
    },
    verdicts,
  );
  const result = isFullyReversed(context)
    ? 'already-reversed'
    : (screening.refusal ??
      request.refusal ??
      endedSaleRefusal(context) ??
      useRefusal(context, holder.card) ??
      strictRefusal(context, holder, verdicts));
  const decision = result
    ? withoutPosting(context, { result })
    : decideMoney(context, { ...holder, card: screening.card }, traitsOf(request, holder, verdicts));
  return conclude(context, holder.product, { verdicts, screening }, decision);
}
