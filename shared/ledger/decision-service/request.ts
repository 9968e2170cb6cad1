import type { Authorization } from '../../model/card-request.ts';
import { findCurrency } from '../../model/currency.ts';
import { maskFreeText, maskReference } from '../../model/free-text.ts';
import { particularsOf } from '../../model/particulars.ts';
import { checksSchema, type Verdicts } from '../../model/verdicts.ts';
import type { Cardholder, DecisionContext, Unasked } from '../rules/approval.ts';

const money = (minor: bigint, currency: string) => ({
  minor: `${minor}`,
  currency,
  exponent: findCurrency(currency)?.exponent,
});

/** What the service is told. Each property is named here, so that nothing of the card can slip in with another. */
export function describeRequest(
  { request, transaction, cardId }: DecisionContext<Authorization>,
  { card, account }: Cardholder,
  { terms, acceptsPartial, rules }: Unasked,
  verdicts: Verdicts,
) {
  const { amount, cashbackMinor, acceptor, payee, trace } = request;
  return {
    transactionId: transaction.id,
    link: transaction.link,
    cardId,
    accountId: account.id,
    toAccountId: terms.toAccountId,
    product: card.product,
    funding: terms.external ? 'external' : 'internal',
    type: request.type,
    posting: request.posting,
    relation: terms.follows?.relation,
    amount: money(amount.minor, amount.currency),
    cashback: cashbackMinor === undefined ? undefined : money(cashbackMinor, amount.currency),
    billingAmount: money(terms.amounts.billed, account.currency),
    fee: money(terms.feeMinor, account.currency),
    acceptsPartial,
    acceptor: { ...acceptor, name: acceptor.name && maskFreeText(acceptor.name) },
    payee: payee && { ...payee, reference: payee.reference && maskReference(payee.reference, request.card.pan) },
    ...particularsOf(request),
    trace,
    checks: { ...checksSchema.parse(verdicts), address: verdicts.addressMatch },
    rules,
  };
}

/** `id` is that of the lifecycle which the request would join. */
export type RequestData = ReturnType<typeof describeRequest> & { readonly id: string };
