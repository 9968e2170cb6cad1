import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { useRead } from '../../api/use-read.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { Page, Panel } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Time } from '../../parts/values.tsx';
import { BacktestReport, useBacktest } from './backtest-report.tsx';
import { rulesPath } from './owner.ts';
import { RuleTable } from './rule-table.tsx';

export function Backtests() {
  const pages = usePages(['backtests'], (query) => api.GET('/v1/backtests', { params: { query } }), { live: true });
  return (
    <Panel>
      <PagedTable
        label="Backtests"
        pages={pages}
        href={({ id }) => `/rules/backtests/${encodeURIComponent(id)}`}
        empty={<Empty title="No backtest yet">Open a product’s rules, edit the draft, and choose Backtest.</Empty>}
        columns={[
          { head: 'Rules of', cell: ({ owner }) => <Lines note={wordsOf(owner.kind)}>{owner.id}</Lines> },
          {
            head: 'Started',
            isMinor: true,
            cell: (row) => (
              <Lines note={row.createdBy}>
                <Time at={row.createdAt} />
              </Lines>
            ),
          },
          { head: 'Status', cell: ({ status }) => <Status of={status} /> },
          { head: 'Replayed', isNumber: true, isMinor: true, cell: ({ report }) => countText(report.replayed) },
          { head: 'Newly declined', isNumber: true, cell: ({ report }) => countText(report.newlyDeclined.count) },
          {
            head: 'Newly approved',
            isNumber: true,
            isMinor: true,
            cell: ({ report }) => countText(report.newlyApproved.count),
          },
        ]}
      />
    </Panel>
  );
}

export function BacktestPage({ id }: { id: string }) {
  const owner = useBacktest(id).data?.owner;
  const draft = useRead(['backtest-rules', id], () =>
    api.GET('/v1/backtests/{id}/rules', { params: { path: { id } } }),
  );
  const rules = owner && (
    <Link className="button" href={`${rulesPath(owner)}?${new URLSearchParams({ backtest: id })}`}>
      Open the {owner.kind}’s rules
    </Link>
  );
  return (
    <Page
      title="Backtest"
      back={['Backtests', '/rules/backtests']}
      summary={owner && `${wordsOf(owner.kind)} ${owner.id}`}
      actions={rules}
    >
      <BacktestReport id={id} />
      {owner && (
        <Panel title="The draft that it replays">
          <Loaded read={draft}>{(ruleSet) => <RuleTable label="The draft’s rules" ruleSet={ruleSet} />}</Loaded>
        </Panel>
      )}
    </Page>
  );
}
