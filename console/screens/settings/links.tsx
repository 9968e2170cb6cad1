import { api, type ReplyOf } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionButton, ActionDialog } from '../../parts/actions.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Badge, Live } from '../../parts/values.tsx';

type Link = ReplyOf<'/v1/links'>['data'][number];

function Switch({ name: link, state }: Link) {
  if (state === 'retired') return null;
  return state === 'stopped' ? (
    <ActionButton
      label="Start"
      access="admin"
      done={`${link} may connect again`}
      send={(_, header) => api.POST('/v1/links/{link}/start', { params: { path: { link }, header } })}
    />
  ) : (
    <ActionDialog
      label="Stop"
      title={`Stop ${link}`}
      access="admin"
      isDanger
      done={`${link} is stopped`}
      send={(_, header) => api.POST('/v1/links/{link}/stop', { params: { path: { link }, header } })}
    >
      <p>Its connections are closed, and it carries no transaction until someone starts it again.</p>
    </ActionDialog>
  );
}

const Connections = ({ lines }: Link) =>
  lines.length === 0 ? (
    <span className="muted">None</span>
  ) : (
    lines.map(({ slot, task, state, address }) => (
      <div key={`${task} ${slot}`}>
        <Lines note={task}>{[address, wordsOf(state)].filter(Boolean).join(' · ')}</Lines>
      </div>
    ))
  );

export function Links() {
  const pages = usePages(['links-page'], (query) => api.GET('/v1/links', { params: { query } }), { live: true });
  return (
    <>
      <Toolbar actions={pages.isLive && <Live />}>
        <p className="muted">A link’s dialect and address are set in the host’s configuration.</p>
      </Toolbar>
      <Panel>
        <PagedTable
          label="Links"
          pages={pages}
          empty={<Empty title="This host has no link">Add one to its configuration.</Empty>}
          columns={[
            {
              head: 'Link',
              cell: ({ name, side }) => (
                <Lines note={side === 'dial' ? 'Dials its peer' : 'Listens'}>
                  <strong>{name}</strong>
                </Lines>
              ),
            },
            // A link that listens is not at fault while no peer is calling.
            {
              head: 'State',
              cell: ({ side, state }) =>
                side === 'listen' && state === 'down' ? <Badge>No peer connected</Badge> : <Status of={state} />,
            },
            { head: 'Connections', isMinor: true, cell: (link) => <Connections {...link} /> },
            { head: 'Actions', isNumber: true, cell: (link) => <Switch {...link} /> },
          ]}
        />
      </Panel>
    </>
  );
}
