import { Link } from 'wouter';
import { api, type ReplyOf } from '../../api/client.ts';
import { type ReadOptions, useRead } from '../../api/use-read.ts';
import { accountPath } from '../../app/places.ts';
import { Figures } from '../../parts/page.tsx';
import { Money } from '../../parts/values.tsx';

export type Account = ReplyOf<'/v1/accounts/{id}'>;

export const useAccount = (id: string, options?: ReadOptions) =>
  useRead(['account', id], () => api.GET('/v1/accounts/{id}', { params: { path: { id } } }), options);

export function AccountLink({ id }: { id: string }) {
  const { data: account } = useAccount(id);
  return <Link href={accountPath(id)}>{account?.name ?? <code>{id}</code>}</Link>;
}

export const Balances = ({ account: { availableMinor, ledgerMinor, currency } }: { account: Account }) => (
  <Figures
    of={{
      Available: <Money minor={availableMinor} currency={currency} />,
      'On hold': <Money minor={BigInt(ledgerMinor) - BigInt(availableMinor)} currency={currency} />,
      'Ledger balance': <Money minor={ledgerMinor} currency={currency} />,
    }}
  />
);
