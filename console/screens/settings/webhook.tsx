import { useLocation } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { ActionButton, ActionDialog } from '../../parts/actions.tsx';
import { SelectField } from '../../parts/fields.tsx';
import { ChoiceFilter } from '../../parts/filters.tsx';
import { Facts, Page, Panel } from '../../parts/page.tsx';
import { Loaded, Notice } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Time } from '../../parts/values.tsx';
import { Deliveries, deliveryStatuses, Replay } from './deliveries.tsx';
import { useSecretDialog } from './secret.tsx';
import { type Webhook, WebhookFields, webhookBody } from './webhook-fields.tsx';

const overlaps = [
  ['86400', 'A day'],
  ['3600', 'An hour'],
  ['0', 'No longer: it has leaked'],
] as const;

function Actions({ webhook }: { webhook: Webhook }) {
  const [[, navigate], path] = [useLocation(), { id: webhook.id }];
  const [secretDialog, showSecret] = useSecretDialog('signing secret');
  const setStatus = (status: Webhook['status']) =>
    api.PATCH('/v1/webhooks/{id}', { params: { path }, body: { status } });
  return (
    <>
      {webhook.status === 'enabled' ? (
        <>
          <ActionButton
            label="Send a test"
            access="admin"
            done="A test event is on its way"
            send={(_, header) => api.POST('/v1/webhooks/{id}/test', { params: { path, header } })}
          />
          <ActionDialog
            label="Disable"
            access="admin"
            isDanger
            done="The webhook is disabled"
            send={() => setStatus('disabled')}
          >
            <p>Nothing is sent to it until it is enabled again.</p>
          </ActionDialog>
        </>
      ) : (
        <ActionButton
          label="Enable"
          look="primary"
          access="admin"
          done="The webhook is enabled"
          send={() => setStatus('enabled')}
        />
      )}
      <ActionDialog
        label="Edit"
        title="Edit the webhook"
        submit="Save"
        access="admin"
        done="Saved"
        send={(values) => api.PATCH('/v1/webhooks/{id}', { params: { path }, body: webhookBody(values) })}
      >
        <WebhookFields webhook={webhook} />
      </ActionDialog>
      <ActionDialog
        label="Rotate the secret"
        access="admin"
        isDanger
        send={(values, header) =>
          api.POST('/v1/webhooks/{id}/rotate-secret', {
            params: { path, header },
            body: { overlapSeconds: Number(values.text('overlapSeconds')) },
          })
        }
        onDone={({ secret }) => showSecret(secret)}
      >
        <SelectField name="overlapSeconds" label="The old secret signs too for" choices={overlaps} />
      </ActionDialog>
      <ActionDialog
        label="Delete"
        title="Delete the webhook"
        access="admin"
        isDanger
        done="The webhook is deleted"
        send={() => api.DELETE('/v1/webhooks/{id}', { params: { path } })}
        onDone={() => navigate('/settings/webhooks', { replace: true })}
      >
        <p>Its secret and its log of deliveries go with it. This cannot be undone.</p>
      </ActionDialog>
      {secretDialog}
    </>
  );
}

export function WebhookPage({ id }: { id: string }) {
  const read = useRead(['webhook', id], () => api.GET('/v1/webhooks/{id}', { params: { path: { id } } }), {
    live: true,
  });
  const status = useFilters().oneOf('status', deliveryStatuses);
  const shown = read.data;
  return (
    <Page
      title={shown?.description || 'Webhook'}
      back={['Webhooks', '/settings/webhooks']}
      badge={shown && <Status of={shown.status} />}
      actions={shown && <Actions webhook={shown} />}
    >
      <Loaded read={read}>
        {(webhook) => (
          <>
            {webhook.disabledBy === 'endpoint' && (
              <Notice tone="warn">Its endpoint answered 410, so the host disabled it.</Notice>
            )}
            <Panel>
              <Facts
                of={{
                  URL: <code>{webhook.url}</code>,
                  Events: webhook.eventTypes.join(', ').replace(/^\*$/, 'All'),
                  Created: <Time at={webhook.createdAt} />,
                  'Old secret ends': webhook.oldSecretsExpireAt && <Time at={webhook.oldSecretsExpireAt} />,
                }}
              />
            </Panel>
            <Panel
              title="Deliveries"
              aside={
                <>
                  <ChoiceFilter name="status" values={deliveryStatuses} />
                  {webhook.status === 'enabled' && <Replay id={id} />}
                </>
              }
            >
              <Deliveries webhook={webhook} status={status} live />
            </Panel>
          </>
        )}
      </Loaded>
    </Page>
  );
}
