import { Link } from 'wouter';
import { api, type ReplyOf } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { Figures, Panel } from '../../parts/page.tsx';
import { Meter } from '../../parts/values.tsx';
import { Chart } from './chart.tsx';

type Traffic = ReplyOf<'/v1/overview/traffic'>;
type Total = Traffic['total'];

export const useTraffic = () => useRead(['traffic'], () => api.GET('/v1/overview/traffic'), { live: true });

const approvedPercent = ({ approved, requests }: Total) => (requests > 0 ? (100 * approved) / requests : null);

/** Rounded down, so that a decline is never hidden in 100%. */
const percentText = (percent: number) => `${Math.floor(percent * 10) / 10}%`;
const msText = (ms: number) => `${countText(Math.round(ms))} ms`;

export function TrafficFigures({ total }: { total: Total }) {
  const percent = approvedPercent(total);
  return (
    <Figures
      of={{
        Requests: countText(total.requests),
        Approved: percent === null ? '—' : percentText(percent),
        Declined: countText(total.declined),
        'Median latency': total.latencyMs ? (
          <>
            {msText(total.latencyMs.p50)} <small>p99 {msText(total.latencyMs.p99)}</small>
          </>
        ) : (
          '—'
        ),
      }}
    />
  );
}

export function TrafficCharts({ minutes }: Pick<Traffic, 'minutes'>) {
  const starts = minutes.map(({ start }) => Date.parse(start));
  return (
    <div className="charts">
      <Chart
        title="Requests a minute"
        kind="bars"
        starts={starts}
        format={countText}
        series={[
          { label: 'All', colour: 'accent', values: minutes.map(({ requests }) => requests) },
          { label: 'Declined', colour: 'bad', values: minutes.map(({ declined }) => declined) },
        ]}
      />
      <Chart
        title="Approval rate"
        kind="lines"
        starts={starts}
        top={100}
        format={percentText}
        series={[{ label: 'Approved', colour: 'good', values: minutes.map(approvedPercent) }]}
      />
      <Chart
        title="Latency"
        kind="lines"
        starts={starts}
        format={msText}
        series={[
          { label: 'p50', colour: 'accent', values: minutes.map(({ latencyMs }) => latencyMs?.p50 ?? null) },
          { label: 'p99', colour: 'warn', values: minutes.map(({ latencyMs }) => latencyMs?.p99 ?? null) },
        ]}
      />
    </div>
  );
}

const mostReasons = 6;

export function Declines({ total: { declines, declined } }: { total: Total }) {
  const shown = declines.slice(0, mostReasons).map(({ result, count }) => ({ label: wordsOf(result), count }));
  const others = declines.slice(mostReasons).reduce((sum, { count }) => sum + count, 0);
  if (others > 0) shown.push({ label: 'Other reasons', count: others });
  return (
    <Panel
      title="Decline reasons"
      aside={declined > 0 && <Link href="/transactions?status=declined">See declines</Link>}
    >
      {declined === 0 ? (
        <p className="muted">Nothing was declined in the last hour.</p>
      ) : (
        <ul className="tally">
          {shown.map(({ label, count }) => (
            <li key={label}>
              {label} <strong>{countText(count)}</strong>
              <Meter share={count / declined} label={`${percentText((100 * count) / declined)} of declines`} />
            </li>
          ))}
        </ul>
      )}
    </Panel>
  );
}
