import './overview.css';
import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { Page, Panel, Split } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Table } from '../../parts/table.tsx';
import { Live } from '../../parts/values.tsx';
import { transactionColumns, transactionHref } from '../transactions/transaction-table.tsx';
import { Attention } from './attention.tsx';
import { Links } from './links.tsx';
import { Declines, TrafficCharts, TrafficFigures, useTraffic } from './traffic.tsx';

function Latest() {
  const read = useRead(['latest'], () => api.GET('/v1/transactions', { params: { query: { limit: 7 } } }), {
    live: true,
  });
  return (
    <Panel title="Latest transactions" aside={<Link href="/transactions">See all</Link>}>
      <Loaded read={read}>
        {({ data }) =>
          data.length > 0 ? (
            <Table label="Latest transactions" columns={transactionColumns} rows={data} href={transactionHref} />
          ) : (
            <Empty title="No transactions yet">
              They appear here as they are decided. On a demo host, play one in the{' '}
              <Link href="/workbench">Workbench</Link>.
            </Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}

export default function Screen() {
  const traffic = useTraffic();
  const estimated = traffic.data?.total.estimated ? ', estimated from a sample' : '';
  const side = (
    <>
      <Attention />
      {traffic.data && <Declines total={traffic.data.total} />}
      <Links />
    </>
  );
  return (
    <Page title="Overview" summary={`The last hour${estimated}`} actions={<Live />}>
      <Loaded read={traffic}>
        {({ total, minutes }) => (
          <>
            <TrafficFigures total={total} />
            <TrafficCharts minutes={minutes} />
          </>
        )}
      </Loaded>
      <Split side={side}>
        <Latest />
      </Split>
    </Page>
  );
}
