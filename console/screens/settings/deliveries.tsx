import { api, type ReplyOf } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { timeText } from '../../format/time.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { ActionButton, ActionDialog } from '../../parts/actions.tsx';
import { SpanField, spanStart } from '../../parts/span-field.tsx';
import { Empty } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Time } from '../../parts/values.tsx';
import type { Webhook } from './webhook-fields.tsx';

type Delivery = ReplyOf<'/v1/webhooks/{id}/deliveries/{deliveryId}'>;

export const deliveryStatuses = ['pending', 'delivered', 'failed'] as const;

export const webhookPath = (id: string) => `/settings/webhooks/${encodeURIComponent(id)}`;

const answerText = ({ status, error }: Delivery['attempts'][number]) =>
  status ? `HTTP ${status}` : (error ?? 'No answer');

const Event = ({ eventType, attempts, body }: Delivery) => (
  <details className="delivery">
    <summary>{eventType}</summary>
    {attempts.map((attempt) => (
      <p key={attempt.at} className="muted">
        {timeText(attempt.at)}: {answerText(attempt)}, in {countText(attempt.durationMs)} ms
      </p>
    ))}
    <pre>{body}</pre>
  </details>
);

function stateText({ attempts, failure, nextAttemptAt }: Delivery): string {
  const last = attempts.at(-1);
  return [last && answerText(last), failure && wordsOf(failure), nextAttemptAt && `Next at ${timeText(nextAttemptAt)}`]
    .filter(Boolean)
    .join(' · ');
}

const Resend = ({ id: deliveryId, webhookId: id }: Delivery) => (
  <ActionButton
    label="Resend"
    access="admin"
    done="It will be sent again"
    send={(_, header) =>
      api.POST('/v1/webhooks/{id}/deliveries/{deliveryId}/resend', { params: { path: { id, deliveryId }, header } })
    }
  />
);

interface Props {
  readonly webhook: Pick<Webhook, 'id' | 'status'>;
  readonly status: Delivery['status'] | undefined;
  readonly param?: string;
  readonly live?: boolean;
}

export function Deliveries({ webhook, status, ...options }: Props) {
  const { id } = webhook;
  const pages = usePages(
    ['deliveries', id, status],
    (query) => api.GET('/v1/webhooks/{id}/deliveries', { params: { path: { id }, query: { ...query, status } } }),
    options,
  );
  return (
    <PagedTable
      label="Deliveries"
      pages={pages}
      empty={
        <Empty title={status ? `No ${status} delivery` : 'Nothing has been sent yet'}>
          {status ? 'There is nothing to do here.' : 'Send a test, or wait for an event.'}
        </Empty>
      }
      columns={[
        { head: 'Event', cell: (delivery) => <Event {...delivery} /> },
        { head: 'When', isMinor: true, cell: ({ eventAt }) => <Time at={eventAt} /> },
        {
          head: 'Status',
          cell: (delivery) => (
            <Lines note={stateText(delivery)}>
              <Status of={delivery.status} />
            </Lines>
          ),
        },
        {
          head: 'Actions',
          isNumber: true,
          cell: (delivery) => webhook.status === 'enabled' && <Resend {...delivery} />,
        },
      ]}
    />
  );
}

export const Replay = ({ id }: { id: string }) => (
  <ActionDialog
    label="Resend all failed"
    submit="Resend"
    access="admin"
    done="They will be sent again"
    send={(values, header) =>
      api.POST('/v1/webhooks/{id}/replays', {
        params: { path: { id }, header },
        body: { from: spanStart(values), onlyFailed: true },
      })
    }
  >
    <SpanField label="Failed deliveries of" />
  </ActionDialog>
);
