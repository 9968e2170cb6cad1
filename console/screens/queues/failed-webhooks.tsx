import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { Panel } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Deliveries, Replay, webhookPath } from '../settings/deliveries.tsx';

const none = (
  <Panel>
    <Empty title="This host has no webhook">
      Add one in <Link href="/settings/webhooks">Settings</Link>.
    </Empty>
  </Panel>
);

export function FailedWebhooks() {
  const webhooks = useRead(['all-webhooks'], () => api.GET('/v1/webhooks'));
  return (
    <Loaded read={webhooks}>
      {({ data }) =>
        data.length === 0
          ? none
          : data.map(({ id, url, description, status }, place) => (
              <Panel
                key={id}
                title={description ?? url}
                aside={
                  <>
                    <Link className="button" href={webhookPath(id)}>
                      {status === 'enabled' ? 'Open the webhook' : 'Enable it first'}
                    </Link>
                    {status === 'enabled' && <Replay id={id} />}
                  </>
                }
              >
                <Deliveries webhook={{ id, status }} status="failed" param={`webhook-${place}-cursor`} />
              </Panel>
            ))
      }
    </Loaded>
  );
}
