import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { wordsOf } from '../../format/words.ts';
import { Panel } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Badge, type Tone } from '../../parts/values.tsx';

const tones: Record<string, Tone> = { connected: 'good', 'signed-on': 'good', down: 'bad', stopped: 'neutral' };

export function Links() {
  const read = useRead(['link-states'], () => api.GET('/v1/links', { params: { query: { limit: 1_000 } } }), {
    live: 'slowly',
  });
  return (
    <Panel title="Links" aside={<Link href="/settings">Manage</Link>}>
      <Loaded read={read}>
        {({ data }) => (
          <ul className="tally">
            {data
              .filter(({ state }) => state !== 'retired')
              .map(({ name, side, state }) => (
                <li key={name}>
                  {name}{' '}
                  {side === 'listen' && state === 'down' ? (
                    <Badge>No peer connected</Badge>
                  ) : (
                    <Badge tone={tones[state] ?? 'warn'}>{wordsOf(state)}</Badge>
                  )}
                </li>
              ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}
