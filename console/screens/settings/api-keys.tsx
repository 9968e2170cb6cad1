import { Plus } from 'lucide-react';
import { api, type ReplyOf } from '../../api/client.ts';
import { useSession } from '../../api/session.ts';
import { usePages } from '../../api/use-pages.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Badge, Time } from '../../parts/values.tsx';
import { useSecretDialog } from './secret.tsx';

const roles = [
  ['viewer', 'Viewer: reads'],
  ['support', 'Support: also freezes and reports cards'],
  ['admin', 'Admin: does everything'],
] as const;

function Revoke({ id, name, revokedAt }: ReplyOf<'/v1/api-keys'>['data'][number]) {
  const isOwn = useSession().data?.id === id;
  if (revokedAt) return <Badge>Revoked</Badge>;
  return (
    <ActionDialog
      label="Revoke"
      title={`Revoke ${name}`}
      access="admin"
      isDanger
      done="The key is revoked"
      send={(_, header) => api.POST('/v1/api-keys/{id}/revoke', { params: { path: { id }, header } })}
    >
      <p>Every request and session that uses it is refused from now on. This cannot be undone.</p>
      {isOwn && <strong>You signed in with this key, so you will be signed out.</strong>}
    </ActionDialog>
  );
}

export function ApiKeys() {
  const pages = usePages(['api-keys'], (query) => api.GET('/v1/api-keys', { params: { query } }));
  const [secretDialog, showSecret] = useSecretDialog('API key');
  const create = (
    <ActionDialog
      label="Create a key"
      icon={Plus}
      look="primary"
      access="admin"
      send={(values, header) => {
        const role = values.oneOf(
          'role',
          roles.map(([each]) => each),
        );
        return api.POST('/v1/api-keys', {
          params: { header },
          body: { name: values.text('name'), role, reveal: values.isChecked('reveal') },
        });
      }}
      onDone={({ key }) => showSecret(key)}
    >
      <Field name="name" label="Name" hint="Who or what will use it. The audit log shows this." required />
      <SelectField name="role" label="Role" choices={roles} />
      <Field name="reveal" label="May see card numbers" type="checkbox" />
    </ActionDialog>
  );
  return (
    <>
      <Toolbar actions={create}>
        <p className="muted">A key calls the API, and signs in to this console.</p>
      </Toolbar>
      {secretDialog}
      <Panel>
        <PagedTable
          label="API keys"
          pages={pages}
          empty={<Empty title="There is no API key">Create one for each program or person.</Empty>}
          columns={[
            {
              head: 'Name',
              cell: ({ name, id }) => (
                <Lines note={id}>
                  <strong>{name}</strong>
                </Lines>
              ),
            },
            {
              head: 'Role',
              cell: ({ role, reveal }) => <Lines note={reveal && 'Sees card numbers'}>{wordsOf(role)}</Lines>,
            },
            {
              head: 'Created',
              isMinor: true,
              cell: ({ createdAt, createdBy }) => (
                <Lines note={createdBy}>
                  <Time at={createdAt} />
                </Lines>
              ),
            },
            { head: 'Actions', isNumber: true, cell: (key) => <Revoke {...key} /> },
          ]}
        />
      </Panel>
    </>
  );
}
