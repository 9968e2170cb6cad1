import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { wordsOf } from '../../format/words.ts';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { type Column, PagedTable } from '../../parts/table.tsx';
import { Money, Time } from '../../parts/values.tsx';
import { merchantOf, type Transaction } from '../transactions/transaction.tsx';
import { transactionHref } from '../transactions/transaction-table.tsx';
import type { Account } from './account.tsx';

const columns: readonly Column<Transaction>[] = [
  { head: 'Merchant', cell: (row) => <bdi>{merchantOf(row) ?? wordsOf(row.type)}</bdi> },
  {
    head: 'Held',
    isNumber: true,
    cell: ({ heldMinor, currency }) => currency && <Money minor={heldMinor} currency={currency} />,
  },
  {
    head: 'Ends',
    isNumber: true,
    isMinor: true,
    cell: ({ expiresAt }) => <span className="muted">{expiresAt && <Time at={expiresAt} />}</span>,
  },
];

/** It does not poll: the balances do, and it is read again when they change. */
export function Holds({ account: { id, ledgerMinor, availableMinor } }: { account: Account }) {
  const heldMinor = BigInt(ledgerMinor) - BigInt(availableMinor);
  const pages = usePages(
    ['holds', id, String(heldMinor)],
    (page) => api.GET('/v1/transactions', { params: { query: { ...page, accountId: id, status: 'pending' } } }),
    { limit: 5, param: 'holdCursor', enabled: heldMinor !== 0n },
  );
  if (heldMinor === 0n) return null;
  const empty = <Empty title="No open authorization">A deposit may be on hold. Look among the transactions.</Empty>;
  return (
    <Panel title="Holds on the account">
      <PagedTable label="Holds" pages={pages} columns={columns} href={transactionHref} empty={empty} />
    </Panel>
  );
}
