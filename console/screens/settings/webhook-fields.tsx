import { api, type ReplyOf } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { Field } from '../../parts/fields.tsx';
import type { FormValues } from '../../parts/form-values.ts';

export type Webhook = ReplyOf<'/v1/webhooks/{id}'>;

export function WebhookFields({ webhook }: { webhook?: Webhook }) {
  const types = useRead(['event-types'], () => api.GET('/v1/event-types'), { staleTime: Infinity });
  return (
    <>
      <Field
        name="url"
        label="URL"
        type="url"
        defaultValue={webhook?.url}
        placeholder="https://example.com/hooks"
        required
      />
      <Field name="description" label="Description" defaultValue={webhook?.description ?? ''} spellCheck />
      <Field
        name="eventTypes"
        label="Events"
        defaultValue={webhook?.eventTypes.join(', ') ?? '*'}
        hint="Types with commas between them. A star takes all, or a family such as card.*"
        required
      />
      <details>
        <summary>The types of event</summary>
        <code>{types.data?.data.map(({ type }) => type).join(', ')}</code>
      </details>
    </>
  );
}

export const webhookBody = (values: FormValues) => ({
  url: values.text('url'),
  description: values.text('description'),
  eventTypes: values
    .text('eventTypes')
    .split(/[\s,]+/)
    .filter(Boolean),
});
