import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { countText } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { SelectField } from '../../parts/fields.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty, Notice } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { announce } from '../../parts/toasts.tsx';
import { Copyable, Time } from '../../parts/values.tsx';

const Redrive = ({ queues }: { queues: readonly string[] }) => (
  <ActionDialog
    label="Redrive"
    look="primary"
    access="admin"
    send={(values, header) =>
      api.POST('/v1/dead-letters/redrive', { params: { header }, body: { queue: values.optional('queue') } })
    }
    onDone={({ redriven }) => announce(`${countText(redriven, 'letter')} went back`)}
  >
    <p>Up to 100 letters of each queue go back to be tried again. What was already done is not done twice.</p>
    <SelectField
      name="queue"
      label="Queue"
      choices={[['', 'Every queue'], ...queues.map((queue) => [queue, queue] as const)]}
    />
  </ActionDialog>
);

export function DeadLetters() {
  // Listing takes each letter off its queue for a moment, so this list is not live.
  const pages = usePages(['dead-letters'], (query) => api.GET('/v1/dead-letters', { params: { query } }));
  const { data = [], fullerQueues = [] } = pages.read.data ?? {};
  const queues = [...new Set(data.map(({ queue }) => queue))];
  return (
    <>
      <Toolbar actions={queues.length > 0 && <Redrive queues={queues} />}>
        <p className="muted">Look a letter’s correlation id up in the logs, mend the cause, and then redrive.</p>
      </Toolbar>
      {fullerQueues.length > 0 && (
        <Notice tone="warn">There may be more than are listed in {fullerQueues.join(', ')}.</Notice>
      )}
      <Panel>
        <PagedTable
          label="Dead letters"
          pages={pages}
          empty={
            <Empty title="There is no dead letter">A message that fails five times in the pipeline appears here.</Empty>
          }
          columns={[
            {
              head: 'Letter',
              cell: ({ type, queue, link }) => (
                <Lines note={[queue, link].filter(Boolean).join(' · ')}>
                  <strong>{type}</strong>
                </Lines>
              ),
            },
            { head: 'Sent', isMinor: true, cell: ({ sentAt }) => <Time at={sentAt} /> },
            {
              head: 'Correlation id',
              cell: ({ correlationId }) => correlationId && <Copyable text={correlationId} label="correlation id" />,
            },
          ]}
        />
      </Panel>
    </>
  );
}
