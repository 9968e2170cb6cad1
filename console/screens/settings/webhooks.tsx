import { Plus } from 'lucide-react';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { webhookPath } from './deliveries.tsx';
import { useSecretDialog } from './secret.tsx';
import { WebhookFields, webhookBody } from './webhook-fields.tsx';

export function Webhooks() {
  const pages = usePages(['webhooks'], (query) => api.GET('/v1/webhooks', { params: { query } }));
  const [secretDialog, showSecret] = useSecretDialog('signing secret');
  const add = (
    <ActionDialog
      label="Add a webhook"
      icon={Plus}
      look="primary"
      access="admin"
      send={(values, header) =>
        api.POST('/v1/webhooks', {
          params: { header },
          body: { ...webhookBody(values), description: values.optional('description') },
        })
      }
      onDone={({ secret }) => showSecret(secret)}
    >
      <WebhookFields />
    </ActionDialog>
  );
  return (
    <>
      <Toolbar actions={add}>
        <p className="muted">Each event is signed, and sent until it is acknowledged or its retries run out.</p>
      </Toolbar>
      {secretDialog}
      <Panel>
        <PagedTable
          label="Webhooks"
          pages={pages}
          href={({ id }) => webhookPath(id)}
          empty={
            <Empty title="This host has no webhook">
              An admin can add a URL that is told of transactions and changes.
            </Empty>
          }
          columns={[
            { head: 'URL', cell: ({ url, description }) => <Lines note={description}>{url}</Lines> },
            { head: 'Events', isMinor: true, cell: ({ eventTypes }) => eventTypes.join(', ').replace(/^\*$/, 'All') },
            { head: 'Status', cell: ({ status }) => <Status of={status} /> },
          ]}
        />
      </Panel>
    </>
  );
}
