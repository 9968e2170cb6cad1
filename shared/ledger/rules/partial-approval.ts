import type { Authorization } from '../../model/card-request.ts';
import { least } from '../../model/money.ts';
import { directions } from '../../model/transaction-type.ts';
import type { Approval } from './approval.ts';
import { shareOf } from './replacement-amount.ts';
import type { Amounts } from './transaction.ts';

/** Only a debit of its own can be approved in part, and only while no reversal has taken some of it. */
export const mayLower = (request: Authorization, { terms, neededMinor }: Approval): boolean =>
  request.acceptsPartial &&
  directions[request.type] === 'debit' &&
  !request.follows &&
  neededMinor === terms.amounts.billed + terms.feeMinor &&
  terms.amounts.billed !== 0n;

/** At most `mostMinor` of the request's amount, without any cashback. Undefined if that is nothing. */
export function lowered(request: Authorization, whole: Approval, mostMinor: bigint): Amounts | undefined {
  if (!mayLower(request, whole)) return undefined;
  const { amounts } = whole.terms;
  const granted = least(mostMinor, amounts.transaction - (request.cashbackMinor ?? 0n));
  return granted > 0n ? shareOf(amounts, granted) : undefined;
}

/** The most that the funds cover. Undefined if that is nothing. */
export function affordable(request: Authorization, whole: Approval, availableMinor: bigint): Amounts | undefined {
  if (!mayLower(request, whole)) return undefined;
  const { amounts, feeMinor } = whole.terms;
  return lowered(request, whole, ((availableMinor - feeMinor) * amounts.transaction) / amounts.billed);
}
