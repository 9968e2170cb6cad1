import { Download } from 'lucide-react';
import { api, type ReplyOf } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { currencyOf, majorText } from '../../format/money.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionButton } from '../../parts/actions.tsx';
import { Figures, Panel } from '../../parts/page.tsx';
import { saveFile } from '../../parts/save-file.ts';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { Table } from '../../parts/table.tsx';
import { Money } from '../../parts/values.tsx';
import { DayBadge, type DayProps, WithDay } from './business-day.tsx';
import { clearingFilePath } from './clearing-files.tsx';

type Settlement = ReplyOf<'/v1/settlements'>['data'][number];

function InCurrency({ currency, lines, grossMinor, netMinor }: Settlement['currencies'][number]) {
  const figure = (minor: string) => (minor === '0' ? <span className="muted">–</span> : majorText(minor, currency));
  const isOwedToUs = netMinor.startsWith('-');
  return (
    <>
      <Figures
        of={{
          [isOwedToUs ? 'The network owes you' : 'You owe the network']: (
            <Money minor={netMinor.replace('-', '')} currency={currency} />
          ),
          Gross: <Money minor={grossMinor} currency={currency} />,
          'Fees and disputes': <Money minor={BigInt(netMinor) - BigInt(grossMinor)} currency={currency} />,
        }}
      />
      <Panel
        title={`Settlement in ${currencyOf(currency).letters}`}
        aside={<span className="muted">Above zero if you owe it</span>}
      >
        <Table
          label={`Lines in ${currencyOf(currency).letters}`}
          rows={lines}
          columns={[
            { head: 'Line', cell: ({ line }) => wordsOf(line) },
            { head: 'Online', isNumber: true, cell: ({ onlineMinor }) => figure(onlineMinor) },
            { head: 'Files', isNumber: true, cell: ({ filesMinor }) => figure(filesMinor) },
            { head: 'Adjusted', isNumber: true, isMinor: true, cell: ({ adjustedMinor }) => figure(adjustedMinor) },
            { head: 'Total', isNumber: true, cell: ({ totalMinor }) => <strong>{figure(totalMinor)}</strong> },
          ]}
        />
      </Panel>
    </>
  );
}

function Files({ files }: Pick<Settlement, 'files'>) {
  const rows = files.flatMap(({ id, name, status, totals }) =>
    totals.map((total) => ({ fileId: id, name, status, ...total })),
  );
  const column = (head: string, property: `${'file' | 'posted' | 'suspense' | 'difference'}Minor`, isMinor = true) => ({
    head,
    isMinor,
    isNumber: true,
    cell: (row: (typeof rows)[number]) => <Money minor={row[property]} currency={row.currency} />,
  });
  if (rows.length === 0) return null;
  return (
    <Panel title="The day’s clearing files">
      <Table
        label="The day’s clearing files"
        rows={rows}
        href={({ fileId }) => clearingFilePath(fileId)}
        columns={[
          { head: 'File', cell: ({ name }) => <Lines>{name}</Lines> },
          { head: 'Status', cell: ({ status }) => <Status of={status} /> },
          column('It states', 'fileMinor'),
          column('Posted', 'postedMinor'),
          column('In suspense', 'suspenseMinor'),
          column('Difference', 'differenceMinor', false),
        ]}
      />
    </Panel>
  );
}

function DayReport({ query, filters }: DayProps) {
  const read = useRead(['settlement', query], () => api.GET('/v1/settlements', { params: { query } }));
  const shown = read.data?.data[0];
  const exportCsv = shown && (
    <ActionButton
      label="Export CSV"
      icon={Download}
      access="viewer"
      send={() => api.GET('/v1/settlements/csv', { params: { query: { ...query, day: shown.day } }, parseAs: 'text' })}
      onDone={(text) => saveFile(`settlement-${shown.link}-${shown.day}.csv`, text)}
    />
  );
  return (
    <>
      <Toolbar actions={exportCsv}>
        {filters}
        {shown && <DayBadge {...shown} />}
      </Toolbar>
      <Loaded read={read}>
        {() => (
          <>
            {shown?.currencies.map((each) => (
              <InCurrency key={each.currency} {...each} />
            ))}
            {!shown?.currencies.length && (
              <Panel>
                <Empty title="Nothing has settled on this day">
                  A hold settles nothing until it is posted. Choose another day or link.
                </Empty>
              </Panel>
            )}
            <Files files={shown?.files ?? []} />
          </>
        )}
      </Loaded>
    </>
  );
}

export const Report = () => <WithDay View={DayReport} />;
