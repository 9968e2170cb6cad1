import { X } from 'lucide-react';
import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { zoneName } from '../../format/time.ts';
import { Button } from '../../parts/button.tsx';
import { ChoiceFilter, TextFilter } from '../../parts/filters.tsx';
import { Page, Panel } from '../../parts/page.tsx';
import { Empty, Notice } from '../../parts/states.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Live } from '../../parts/values.tsx';
import { statuses } from './transaction.tsx';
import { TransactionTable } from './transaction-table.tsx';

/** Midnight in the browser's zone. What is no date goes on as it is, and the host says what is wrong with it. */
function startOf(day: string | undefined, daysLater = 0): string | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + daysLater);
  return Number.isNaN(date.getTime()) ? day : date.toISOString();
}

const owners = [
  ['cardId', 'Card'],
  ['accountId', 'Account'],
] as const;

export function TransactionsPage() {
  const filters = useFilters();
  const filter = {
    status: filters.oneOf('status', statuses),
    rrn: filters.get('rrn'),
    cardId: filters.get('cardId'),
    accountId: filters.get('accountId'),
    from: startOf(filters.get('from')),
    to: startOf(filters.get('to'), 1),
  };
  const pages = usePages(
    ['transactions', filter],
    (page) => api.GET('/v1/transactions', { params: { query: { ...page, ...filter } } }),
    { live: true },
  );
  const clear = (
    <Link className="button" href="/transactions">
      Clear the filters
    </Link>
  );
  const empty = Object.values(filter).some(Boolean) ? (
    <Empty title="No transaction matches" action={clear} />
  ) : (
    <Empty title="No transactions yet">
      They appear here as they are decided. On a demo host, play one in the <Link href="/workbench">Workbench</Link>.
    </Empty>
  );
  return (
    <Page title="Transactions" actions={pages.isLive && <Live />}>
      <div className="row">
        <ChoiceFilter name="status" values={statuses} />
        <TextFilter name="rrn" label="RRN" />
        <TextFilter name="from" label="From" type="date" />
        <TextFilter name="to" label="To" type="date" />
        {(filter.from || filter.to) && <span className="muted">Days in {zoneName()}</span>}
        {owners.map(
          ([name, label]) =>
            filter[name] && (
              <Button key={name} title="Remove this filter" onClick={() => filters.set({ [name]: undefined })}>
                {label} <code>{filter[name].slice(0, 24)}</code>
                <X />
              </Button>
            ),
        )}
      </div>
      {pages.read.data?.migrationPending && (
        <Notice tone="warn">
          Transactions from before the upgrade are missing until <code>authline migrate</code> has run.
        </Notice>
      )}
      <Panel>
        <TransactionTable pages={pages} empty={empty} />
      </Panel>
    </Page>
  );
}
