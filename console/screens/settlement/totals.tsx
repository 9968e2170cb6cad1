import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { currencyOf } from '../../format/money.ts';
import { countText } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Toolbar } from '../../parts/tabbed.tsx';
import { Table } from '../../parts/table.tsx';
import { Money } from '../../parts/values.tsx';
import { DayBadge, type DayProps, WithDay } from './business-day.tsx';

const CutOver = ({ link, day }: { link: string; day: string }) => (
  <ActionDialog
    label="Close the day"
    title={`Close ${day}`}
    access="admin"
    isDanger
    done={`${day} is closed`}
    send={(_, header) => api.POST('/v1/links/{link}/cutover', { params: { path: { link }, header }, body: { day } })}
  >
    <p>What the link {link} sends from now on counts in the next business day. A closed day cannot be opened again.</p>
  </ActionDialog>
);

function DayTotals({ query, filters }: DayProps) {
  const read = useRead(['totals', query], () => api.GET('/v1/totals', { params: { query } }));
  const shown = read.data?.data[0];
  const nothing = (
    <Panel>
      <Empty title="Nothing has been counted on this day">Choose another day or link.</Empty>
    </Panel>
  );
  return (
    <>
      <Toolbar actions={shown?.open && <CutOver key={shown.day} {...shown} />}>
        {filters}
        {shown && <DayBadge {...shown} />}
      </Toolbar>
      <Loaded read={read}>
        {() =>
          shown?.currencies.length
            ? shown.currencies.map(({ currency, figures }) => (
                <Panel key={currency} title={`Reconciliation totals in ${currencyOf(currency).letters}`}>
                  <Table
                    label={`Totals in ${currencyOf(currency).letters}`}
                    rows={figures}
                    columns={[
                      { head: 'Figure', cell: ({ title }) => title },
                      {
                        head: 'Value',
                        isNumber: true,
                        cell: ({ unit, value }) =>
                          unit === 'count' ? countText(Number(value)) : <Money minor={value} currency={currency} />,
                      },
                    ]}
                  />
                </Panel>
              ))
            : nothing
        }
      </Loaded>
    </>
  );
}

export const Totals = () => <WithDay View={DayTotals} />;
