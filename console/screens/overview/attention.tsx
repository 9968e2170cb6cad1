import { CircleCheck } from 'lucide-react';
import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { Panel } from '../../parts/page.tsx';
import { Loaded, Notice } from '../../parts/states.tsx';
import { Badge } from '../../parts/values.tsx';

const queues = [
  ['exceptionItems', 'Exception items', '/queues'],
  ['overdueDisputes', 'Overdue disputes', '/queues/disputes'],
  ['parkedAdvices', 'Parked advices', '/queues/parked'],
  ['deadLetters', 'Dead letters', '/queues/dead-letters'],
  ['failedWebhooks', 'Failed webhooks', '/queues/webhooks'],
  ['failedClearingFiles', 'Stalled clearing files', '/settlement/files'],
] as const;

/** The host counts no further. */
const mostCounted = 100;

export function Attention() {
  const read = useRead(['attention'], () => api.GET('/v1/overview/attention'), { live: 'slowly' });
  return (
    <Panel title="Needs attention">
      <Loaded read={read}>
        {(counts) => {
          const waiting = queues.filter(([name]) => counts[name] > 0);
          if (waiting.length === 0 && !counts.migrationPending) {
            return (
              <p className="all-clear">
                <CircleCheck /> Nothing is waiting for a person.
              </p>
            );
          }
          return (
            <>
              {counts.migrationPending && (
                <Notice tone="warn">
                  Finish the upgrade with <code>authline migrate</code>.
                </Notice>
              )}
              <ul className="tally">
                {waiting.map(([name, label, href]) => (
                  <li key={name}>
                    <Link href={href}>{label}</Link>
                    <Badge tone="warn">{counts[name] < mostCounted ? counts[name] : `${mostCounted}+`}</Badge>
                  </li>
                ))}
              </ul>
            </>
          );
        }}
      </Loaded>
    </Panel>
  );
}
