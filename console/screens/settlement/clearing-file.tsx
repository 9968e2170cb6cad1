import { Link } from 'wouter';
import { api, type ReplyOf } from '../../api/client.ts';
import { useJob } from '../../api/use-job.ts';
import { usePages } from '../../api/use-pages.ts';
import { cardPath, transactionPath } from '../../app/places.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { Facts, Figures, Page, Panel, Split } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines } from '../../parts/tabbed.tsx';
import { PagedTable, Table } from '../../parts/table.tsx';
import { Money, Time } from '../../parts/values.tsx';
import { type ClearingFile, Progress } from './clearing-files.tsx';

type ClearingRecord = ReplyOf<'/v1/clearing-files/{id}/records'>['data'][number];

function Match({ record: { matchedBy, cause, transactionId, suspenseId } }: { record: ClearingRecord }) {
  if (suspenseId && cause)
    return <Link href={`/queues/suspense/${encodeURIComponent(suspenseId)}`}>{wordsOf(cause)}</Link>;
  const how = matchedBy ? `By ${wordsOf(matchedBy).toLowerCase()}` : 'Transaction';
  return transactionId && <Link href={transactionPath(transactionId)}>{how}</Link>;
}

function Records({ file: { id, status } }: { file: ClearingFile }) {
  const pages = usePages(['clearing-records', id, status], (query) =>
    api.GET('/v1/clearing-files/{id}/records', { params: { path: { id }, query } }),
  );
  return (
    <Panel title="Records">
      <PagedTable
        label="Records"
        pages={pages}
        empty={<Empty title="No record has been posted">They appear here as the host works through the file.</Empty>}
        columns={[
          { head: 'No.', isMinor: true, cell: ({ number }) => number },
          {
            head: 'Record',
            cell: ({ kind, type, reversal, reference }) => (
              <Lines note={reference}>
                {wordsOf(kind === 'presentment' && type ? type : kind)}
                {reversal && ', reversed'}
              </Lines>
            ),
          },
          {
            head: 'Card',
            isMinor: true,
            cell: ({ cardId, lastFour }) =>
              lastFour && (cardId ? <Link href={cardPath(cardId)}>•••• {lastFour}</Link> : `•••• ${lastFour}`),
          },
          {
            head: 'Outcome',
            cell: (record) => (
              <Lines note={<Match record={record} />}>
                <Status of={record.outcome} />
              </Lines>
            ),
          },
          { head: 'Amount', isNumber: true, cell: ({ amount }) => amount && <Money {...amount} /> },
        ]}
      />
    </Panel>
  );
}

const About = ({ file }: { file: ClearingFile }) => (
  <Panel title="The file">
    <Facts
      of={{
        Progress: <Progress file={file} />,
        Link: file.link,
        'Business day': (
          <Link href={`/settlement?${new URLSearchParams({ link: file.link, day: file.businessDay })}`}>
            {file.businessDay}
          </Link>
        ),
        'Network’s id': <code>{file.networkFileId}</code>,
        Format: `${file.format.toUpperCase()}${file.test ? ', marked as a test' : ''}`,
        Received: <Time at={file.receivedAt} />,
        Done: file.doneAt && <Time at={file.doneAt} />,
      }}
    />
  </Panel>
);

export function ClearingFilePage({ id }: { id: string }) {
  const read = useJob(['clearing-file', id], () => api.GET('/v1/clearing-files/{id}', { params: { path: { id } } }));
  const list = read.data ? `/settlement/files?${new URLSearchParams({ link: read.data.link })}` : '/settlement/files';
  return (
    <Page
      title={read.data?.name ?? 'Clearing file'}
      back={['Clearing files', list]}
      badge={read.data && <Status of={read.data.status} />}
    >
      <Loaded read={read}>
        {(file) => (
          <>
            <Figures
              of={Object.fromEntries(
                Object.entries(file.outcomes).map(([outcome, count]) => [wordsOf(outcome), countText(count)]),
              )}
            />
            <Split side={<About file={file} />}>
              <Panel title="Totals">
                <Table
                  label="Totals"
                  rows={file.totals}
                  columns={[
                    {
                      head: 'Kind',
                      cell: ({ kind, records }) => <Lines note={countText(records, 'record')}>{wordsOf(kind)}</Lines>,
                    },
                    { head: 'Settlement', isNumber: true, cell: ({ settlement }) => <Money {...settlement} /> },
                    { head: 'Interchange', isNumber: true, cell: ({ interchange }) => <Money {...interchange} /> },
                  ]}
                />
              </Panel>
              <Records file={file} />
            </Split>
          </>
        )}
      </Loaded>
    </Page>
  );
}
