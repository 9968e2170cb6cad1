import { api, type ReplyOf } from '../../api/client.ts';
import { useJob } from '../../api/use-job.ts';
import { transactionPath } from '../../app/places.ts';
import { moneyText } from '../../format/money.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { ActionButton } from '../../parts/actions.tsx';
import { Figures, Panel } from '../../parts/page.tsx';
import { Empty, Loaded, Notice } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines } from '../../parts/tabbed.tsx';
import { Table } from '../../parts/table.tsx';
import { Meter, Money, Time } from '../../parts/values.tsx';

export type Backtest = ReplyOf<'/v1/backtests/{id}'>;
type Report = Backtest['report'];

export const useBacktest = (id: string) =>
  useJob(['backtest', id], () => api.GET('/v1/backtests/{id}', { params: { path: { id } } }));

const sumsText = ({ amounts }: Report['newlyDeclined']) =>
  amounts.map(({ minor, currency }) => moneyText(minor, currency)).join(', ');

const Tally = (tally: Report['newlyDeclined']) => <Lines note={sumsText(tally)}>{countText(tally.count)}</Lines>;

const figureOf = (tally: Report['newlyDeclined']) => (
  <>
    {countText(tally.count)} <small>{sumsText(tally)}</small>
  </>
);

function leftOut({ refusedBeforeRules, followedDeclined, lackingInputs, uncounted }: Report): string {
  const counts = [
    [refusedBeforeRules, 'that an earlier check refused'],
    [followedDeclined, 'that followed a sale which the draft declines'],
    [lackingInputs, 'that were stored without what these rules ask'],
    [uncounted, 'that velocity could not count'],
  ] as const;
  return counts.flatMap(([count, why]) => (count > 0 ? `${countText(count)} ${why}` : [])).join(', ');
}

function Progress({ backtest: { id, from, to, warmUpFrom, reached } }: { backtest: Backtest }) {
  const start = Date.parse(warmUpFrom ?? from);
  const share = (Date.parse(reached) - start) / (Date.parse(to) - start);
  return (
    <>
      <Meter share={share} label={`${Math.round(share * 100)}% of the span is replayed`} />
      <div className="row">
        <ActionButton
          label="Stop the backtest"
          access="admin"
          send={(_, header) => api.POST('/v1/backtests/{id}/cancel', { params: { path: { id }, header } })}
        />
      </div>
    </>
  );
}

const Findings = ({ report }: { report: Report }) => (
  <>
    <Figures
      of={{
        Replayed: countText(report.replayed),
        'Newly declined': figureOf(report.newlyDeclined),
        'Newly approved': figureOf(report.newlyApproved),
        'Another reason': figureOf(report.otherReason),
      }}
    />
    {leftOut(report) && <p className="muted">Left out: {leftOut(report)}.</p>}
    {report.rules.length > 0 && (
      <Table
        label="By rule"
        rows={report.rules.map(({ id, ...rule }) => ({ name: id, ...rule }))}
        columns={[
          { head: 'Rule', cell: ({ name, owner }) => <Lines note={owner && 'The account’s'}>{name}</Lines> },
          { head: 'Fired then', isNumber: true, isMinor: true, cell: ({ firedBefore }) => countText(firedBefore) },
          { head: 'Would fire', isNumber: true, cell: ({ fired }) => countText(fired) },
          { head: 'Newly declined', isNumber: true, cell: ({ newlyDeclined }) => <Tally {...newlyDeclined} /> },
          {
            head: 'Newly approved',
            isNumber: true,
            isMinor: true,
            cell: ({ newlyApproved }) => <Tally {...newlyApproved} />,
          },
        ]}
      />
    )}
    {report.examples.length > 0 && (
      <>
        <h3>Examples</h3>
        <Table
          label="Examples"
          rows={report.examples}
          href={({ transactionId }) => transactionPath(transactionId)}
          columns={[
            { head: 'Amount', cell: ({ amount }) => <Money {...amount} /> },
            { head: 'When', isMinor: true, cell: ({ at }) => <Time at={at} /> },
            { head: 'Was', cell: ({ was }) => wordsOf(was) },
            {
              head: 'Would be',
              cell: ({ wouldBe, rule, why }) => (
                <Lines note={[rule, why].filter(Boolean).join(': ')}>{wordsOf(wouldBe)}</Lines>
              ),
            },
          ]}
        />
      </>
    )}
  </>
);

const bringIntoView = (element: HTMLElement | null) => element?.scrollIntoView({ block: 'nearest' });

export function BacktestReport({ id }: { id: string }) {
  const read = useBacktest(id);
  return (
    <Panel title="Backtest" aside={read.data && <Status of={read.data.status} />}>
      <Loaded read={read}>
        {(backtest) => (
          <>
            <p className="muted" ref={bringIntoView}>
              Requests from <Time at={backtest.from} /> to <Time at={backtest.to} />.
            </p>
            {backtest.status === 'running' && <Progress backtest={backtest} />}
            {backtest.status === 'failed' && <Notice tone="bad">It failed, so start another: {backtest.error}</Notice>}
            {backtest.status === 'cancelled' && (
              <Notice tone="warn">It was stopped, so these figures are partial.</Notice>
            )}
            {backtest.status === 'done' && backtest.report.replayed === 0 && !leftOut(backtest.report) ? (
              <Empty title="No request falls in this span">Backtest a longer one.</Empty>
            ) : (
              <Findings report={backtest.report} />
            )}
          </>
        )}
      </Loaded>
    </Panel>
  );
}
