import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { accountPath } from '../../app/places.ts';
import { TextFilter } from '../../parts/filters.tsx';
import { Page, Panel, Tabs } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { type Column, PagedTable } from '../../parts/table.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Money, Time } from '../../parts/values.tsx';
import type { Account } from './account.tsx';
import { OpenAccount } from './account-actions.tsx';
import { CardTable } from './card-table.tsx';
import { IssueCard } from './issue-card.tsx';

const tabs = [
  ['Cards', '/cards'],
  ['Accounts', '/accounts'],
] as const;

const ListPage = ({ action, children }: { action: ReactNode; children: ReactNode }) => (
  <Page title="Cards and accounts" actions={action}>
    <Tabs tabs={tabs} />
    {children}
  </Page>
);

export function CardsPage() {
  const lastFour = useFilters().get('lastFour');
  const empty = lastFour ? (
    <Empty title={`No card ends in ${lastFour}`}>Check the digits, or search for the whole number at the top.</Empty>
  ) : (
    <Empty title="No cards yet">
      Open an <Link href="/accounts">account</Link> and issue one, or bring yours with{' '}
      <code>authline cards import</code>.
    </Empty>
  );
  return (
    <ListPage action={<IssueCard />}>
      <div className="row">
        <TextFilter name="lastFour" label="Last four" form={[/^\d{4}$/, 'Give the last four digits.']} />
      </div>
      <Panel>
        <CardTable filter={{ lastFour }} empty={empty} />
      </Panel>
    </ListPage>
  );
}

const accountColumns: readonly Column<Account>[] = [
  { head: 'Account', cell: ({ id, name }) => name ?? <code>{id}</code> },
  { head: 'Available', isNumber: true, cell: (row) => <Money minor={row.availableMinor} currency={row.currency} /> },
  {
    head: 'Ledger balance',
    isNumber: true,
    isMinor: true,
    cell: (row) => <Money minor={row.ledgerMinor} currency={row.currency} />,
  },
  {
    head: 'Opened',
    isNumber: true,
    isMinor: true,
    cell: ({ createdAt }) => <span className="muted">{createdAt && <Time at={createdAt} />}</span>,
  },
];

export function AccountsPage() {
  const pages = usePages(['accounts'], (query) => api.GET('/v1/accounts', { params: { query } }));
  return (
    <ListPage action={<OpenAccount />}>
      <Panel>
        <PagedTable
          label="Accounts"
          pages={pages}
          columns={accountColumns}
          href={({ id }) => accountPath(id)}
          empty={<Empty title="No accounts yet">An admin can open one here, and then issue its cards.</Empty>}
        />
      </Panel>
    </ListPage>
  );
}
