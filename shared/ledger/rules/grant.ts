import type { Authorization } from '../../model/card-request.ts';
import type { Result } from '../../model/result.ts';
import type { Approval, Cardholder } from './approval.ts';
import { inquiresBalances } from './balances-after.ts';
import { type Consultation, serviceRefusal } from './consultation.ts';
import { affordable, lowered } from './partial-approval.ts';
import type { Amounts } from './transaction.ts';

/** How much of a request may be approved: all of it, these amounts, or nothing for this reason. */
export type Grant = { readonly part?: Amounts; readonly refusal?: Result };

/** What the account's own balance allows. External money is not counted here, so only a service may let it out. */
export function byFunds(request: Authorization, { account, product }: Cardholder, whole: Approval): Grant {
  const debits = whole.movements.filter(
    ({ accountId, availableMinor }) => accountId === account.id && availableMinor < 0n,
  );
  if (!product.decision && debits.some(({ external }) => external)) return { refusal: 'unsupported-transaction' };
  if (debits.every(({ external, availableMinor }) => external || -availableMinor <= account.availableMinor)) return {};
  const part = affordable(request, whole, account.availableMinor);
  return part ? { part } : { refusal: 'insufficient-funds' };
}

/** The service can only take away from what the funds allow. */
export function byService(request: Authorization, whole: Approval, funded: Grant, consultation: Consultation): Grant {
  const refusal = serviceRefusal(consultation);
  if (refusal) return { refusal };
  if (whole.terms.external && inquiresBalances(request) && !consultation.balance) {
    return { refusal: consultation.answer ? 'unsupported-transaction' : 'issuer-unavailable' };
  }
  const { amountMinor } = consultation;
  if (amountMinor === undefined || amountMinor >= (funded.part ?? whole.terms.amounts).transaction) return funded;
  const part = lowered(request, whole, amountMinor);
  return part ? { part } : { refusal: 'insufficient-funds' };
}
