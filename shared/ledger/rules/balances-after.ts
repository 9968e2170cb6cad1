import type { Balances } from '../../model/balances.ts';
import type { Authorization } from '../../model/card-request.ts';
import { internal, type Movement } from './account.ts';
import type { DecisionContext } from './approval.ts';
import type { Parties } from './pricing.ts';

export const inquiresBalances = ({ type }: Authorization): boolean => type === 'balance' || type === 'statement';

/**
 * The account's balances once an approval has made these movements, if the request is to be told them. Only the decision
 * service knows those of an externally funded card.
 */
export function balancesAfter(
  { request, consultation }: DecisionContext<Authorization>,
  { account, accountType, external }: Parties,
  movements: readonly Movement[],
): Balances | undefined {
  if (!inquiresBalances(request) && !request.requestedData?.includes('balances')) return undefined;
  const own = internal(movements).find(({ accountId }) => accountId === account.id);
  const figures = external
    ? consultation?.balance
    : {
        ledgerMinor: account.ledgerMinor + (own?.ledgerMinor ?? 0n),
        availableMinor: account.availableMinor + (own?.availableMinor ?? 0n),
      };
  return figures && { currency: account.currency, ...figures, ...(accountType && { accountType }) };
}
