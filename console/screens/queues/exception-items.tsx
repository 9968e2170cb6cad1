import { Link } from 'wouter';
import { api, type ReplyOf } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { ChoiceFilter } from '../../parts/filters.tsx';
import { Facts, Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Time } from '../../parts/values.tsx';
import { suspensePath } from './suspense.tsx';

type Item = ReplyOf<'/v1/exception-items'>['data'][number];

const advice: Record<string, string> = {
  'unmatched-reversal': 'Its original has not arrived. If that comes, this item leaves by itself.',
  'unpaid-order': 'A scheduled order was declined. Tell the member.',
  'unposted-advice': 'A sale took place and could not be posted. Settle it with the peer.',
  'second-completion': 'Charge one completion back, or debit the cardholder if they were two sales.',
  rejected: 'Have the peer send it again, mended.',
  'unknown-terminal': 'Add the terminal, and settle what it sent.',
  'batch-differences': 'Compare the terminal’s batch with the host’s.',
  'incomplete-batch': 'Have the peer send what is missing, and the trailer again.',
  suspense: 'Post it to an account, or write it off.',
};

const About = ({ item: { topic, detail, message } }: { item: Item }) => (
  <>
    <Lines note={[detail, advice[topic]].filter(Boolean).join('. ')}>
      <strong>{wordsOf(topic)}</strong>
    </Lines>
    <details>
      <summary className="muted">Message {message.mti}</summary>
      <Facts
        of={Object.fromEntries(
          Object.entries(message.fields).map(([field, value]) => [`Field ${field}`, <code key={field}>{value}</code>]),
        )}
      />
    </details>
  </>
);

function Resolve({ item: { id, topic, settledAt } }: { item: Item }) {
  if (settledAt) return <Time at={settledAt} />;
  // Dismissing it would leave the money in suspense with nothing to point at it.
  if (topic === 'suspense')
    return (
      <Link className="button" href={suspensePath(id)}>
        Open
      </Link>
    );
  return (
    <ActionDialog
      label="Dismiss"
      title="Dismiss this item"
      access="admin"
      isDanger
      done="The item is dismissed"
      send={(_, header) => api.POST('/v1/exception-items/{id}/dismiss', { params: { path: { id }, header } })}
    >
      <p>It moves to the settled items for good. No money moves, so deal with its cause first.</p>
    </ActionDialog>
  );
}

export function ExceptionItems() {
  const status = useFilters().oneOf('status', ['settled']);
  const pages = usePages(
    ['exception-items', status],
    (query) => api.GET('/v1/exception-items', { params: { query: { ...query, status } } }),
    { live: true },
  );
  return (
    <>
      <Toolbar>
        <ChoiceFilter name="status" all="Open" values={['settled']} />
      </Toolbar>
      <Panel>
        <PagedTable
          label="Exception items"
          pages={pages}
          empty={
            <Empty title={status ? 'No item has been settled' : 'Nothing needs attention'}>
              A message that was answered but needs a person appears here.
            </Empty>
          }
          columns={[
            { head: 'Item', cell: (item) => <About item={item} /> },
            {
              head: 'Raised',
              isMinor: true,
              cell: ({ at, link }) => (
                <Lines note={link}>
                  <Time at={at} />
                </Lines>
              ),
            },
            { head: status ? 'Settled' : 'Actions', isNumber: true, cell: (item) => <Resolve item={item} /> },
          ]}
        />
      </Panel>
    </>
  );
}
