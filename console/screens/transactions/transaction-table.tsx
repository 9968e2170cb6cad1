import type { ReactNode } from 'react';
import { api } from '../../api/client.ts';
import { type Pages, usePages } from '../../api/use-pages.ts';
import { transactionPath } from '../../app/places.ts';
import { wordsOf } from '../../format/words.ts';
import { Panel } from '../../parts/page.tsx';
import { type Column, PagedTable } from '../../parts/table.tsx';
import { Money, Time } from '../../parts/values.tsx';
import { amountOf, merchantOf, StatusBadge, type Transaction } from './transaction.tsx';

function detailOf({ status, result, type, acceptor }: Transaction): string {
  if (status === 'declined' || result === 'partly-approved') return wordsOf(result);
  const entry = acceptor && acceptor.entryMode !== 'unknown' ? `, ${acceptor.entryMode.replace(/(?<!^e)-/, ' ')}` : '';
  return wordsOf(type) + entry;
}

/** Money that came in has a plus sign. */
function Amount({ transaction }: { transaction: Transaction }) {
  const amount = amountOf(transaction);
  return (
    amount && (
      <span className="signed">
        {BigInt(transaction.postedMinor) < 0n && '+'}
        <Money {...amount} />
      </span>
    )
  );
}

export const transactionColumns: readonly Column<Transaction>[] = [
  {
    head: 'Merchant',
    cell: (row) => (
      <>
        <bdi>{merchantOf(row) ?? wordsOf(row.type)}</bdi>
        <small className="phone-only">
          <Time at={row.createdAt} />
        </small>
      </>
    ),
  },
  { head: 'Amount', isNumber: true, cell: (row) => <Amount transaction={row} /> },
  { head: 'Status', cell: ({ status }) => <StatusBadge status={status} /> },
  { head: 'Detail', isMinor: true, cell: (row) => <span className="muted">{detailOf(row)}</span> },
  {
    head: 'Time',
    isMinor: true,
    isNumber: true,
    cell: ({ createdAt }) => (
      <span className="muted">
        <Time at={createdAt} />
      </span>
    ),
  },
];

export const transactionHref = ({ id }: Transaction) => transactionPath(id);

export const TransactionTable = ({ pages, empty }: { pages: Pages<Transaction>; empty: ReactNode }) => (
  <PagedTable label="Transactions" pages={pages} columns={transactionColumns} href={transactionHref} empty={empty} />
);

interface RecentProps {
  readonly of: { readonly cardId: string } | { readonly accountId: string };
  readonly aside: ReactNode;
  readonly empty: ReactNode;
}

/** The transactions of one card or account. */
export function TransactionsPanel({ of, aside, empty }: RecentProps) {
  const pages = usePages(
    ['transactions', of],
    (page) => api.GET('/v1/transactions', { params: { query: { ...page, ...of } } }),
    { limit: 10, live: true },
  );
  return (
    <Panel title="Transactions" aside={aside}>
      <TransactionTable pages={pages} empty={empty} />
    </Panel>
  );
}
