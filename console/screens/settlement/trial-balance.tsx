import { Download, Plus } from 'lucide-react';
import { useLocation } from 'wouter';
import { api, type ReplyOf } from '../../api/client.ts';
import { useJob } from '../../api/use-job.ts';
import { usePages } from '../../api/use-pages.ts';
import { currencyOf, majorText } from '../../format/money.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { ActionButton, ActionDialog } from '../../parts/actions.tsx';
import { Field } from '../../parts/fields.tsx';
import { Page, Panel } from '../../parts/page.tsx';
import { saveFile } from '../../parts/save-file.ts';
import { Empty, Loaded, Notice } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable, Table } from '../../parts/table.tsx';
import { Badge, Time } from '../../parts/values.tsx';

type Report = ReplyOf<'/v1/ledger-reports/{id}'>;

const reportPath = (id: string) => `/settlement/books/${encodeURIComponent(id)}`;

const periodText = ({ from, to }: Report) =>
  from ? (to ? `${from} to ${to}` : `From ${from}`) : to ? `Up to ${to}` : 'All time';

export function LedgerReports() {
  const [, navigate] = useLocation();
  const pages = usePages(['ledger-reports'], (query) => api.GET('/v1/ledger-reports', { params: { query } }));
  const start = (
    <ActionDialog
      label="New trial balance"
      submit="Start"
      icon={Plus}
      look="primary"
      access="admin"
      send={(values, header) =>
        api.POST('/v1/ledger-reports', {
          params: { header },
          body: { from: values.optional('from'), to: values.optional('to') },
        })
      }
      onDone={({ id }) => navigate(reportPath(id))}
    >
      <p>Leave both days empty to take all the books.</p>
      <Field name="from" label="First day" type="date" />
      <Field name="to" label="Last day" type="date" />
    </ActionDialog>
  );
  return (
    <>
      <Toolbar actions={start}>
        <p className="muted">Each is summed from the journal when it is started, and kept.</p>
      </Toolbar>
      <Panel>
        <PagedTable
          label="Trial balances"
          pages={pages}
          href={({ id }) => reportPath(id)}
          empty={<Empty title="No trial balance yet">An admin can start one for any period.</Empty>}
          columns={[
            { head: 'Period', cell: periodText },
            { head: 'Started', cell: ({ createdAt }) => <Time at={createdAt} /> },
            { head: 'Status', cell: ({ status }) => <Status of={status} /> },
            { head: 'Entries', isNumber: true, isMinor: true, cell: ({ entries }) => countText(entries) },
          ]}
        />
      </Panel>
    </>
  );
}

function InCurrency({ currency, accounts, debitMinor, creditMinor }: NonNullable<Report['trialBalance']>[number]) {
  const { letters } = currencyOf(currency);
  const verdict =
    debitMinor === creditMinor ? <Badge tone="good">In balance</Badge> : <Badge tone="bad">Out of balance</Badge>;
  const rows = [
    ...accounts.map((each) => ({
      ...each,
      label: <Lines note={each.account}>{wordsOf(each.book)}</Lines>,
      isSum: false,
    })),
    { label: <strong>Total</strong>, debitMinor, creditMinor, isSum: true },
  ];
  const figure = (minor: string, isSum: boolean) =>
    isSum ? <strong>{majorText(minor, currency)}</strong> : minor !== '0' && majorText(minor, currency);
  return (
    <Panel title={`In ${letters}`} aside={verdict}>
      <Table
        label={`Trial balance in ${letters}`}
        rows={rows}
        columns={[
          { head: 'Account', cell: ({ label }) => label },
          { head: 'Debit', isNumber: true, cell: (row) => figure(row.debitMinor, row.isSum) },
          { head: 'Credit', isNumber: true, cell: (row) => figure(row.creditMinor, row.isSum) },
        ]}
      />
    </Panel>
  );
}

const formats = [
  ['csv', 'CSV'],
  ['beancount', 'Beancount'],
  ['json', 'JSON'],
] as const;

export function TrialBalancePage({ id }: { id: string }) {
  const path = { id };
  const read = useJob(['ledger-report', id], () => api.GET('/v1/ledger-reports/{id}', { params: { path } }));
  const exports = formats.map(([format, name]) => (
    <ActionButton
      key={format}
      label={`Journal as ${name}`}
      icon={Download}
      access="viewer"
      send={() => api.GET('/v1/ledger-reports/{id}/journal', { params: { path, query: { format } }, parseAs: 'text' })}
      onDone={(text) => saveFile(`journal-${id}.${format}`, text)}
    />
  ));
  return (
    <Page
      title="Trial balance"
      back={['Trial balances', '/settlement/books']}
      summary={read.data && periodText(read.data)}
      actions={read.data?.status === 'done' && exports}
    >
      <Loaded read={read}>
        {({ trialBalance, entries }) => {
          if (!trialBalance) return <Notice>The journal is being summed: {countText(entries)} entries so far.</Notice>;
          if (trialBalance.length === 0)
            return <Empty title="No money moved in this period">Start one for a longer period.</Empty>;
          return trialBalance.map((each) => <InCurrency key={each.currency} {...each} />);
        }}
      </Loaded>
    </Page>
  );
}
