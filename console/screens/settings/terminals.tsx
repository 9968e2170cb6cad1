import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { currencyChoices, currencyOf } from '../../format/money.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import { WithLink } from '../../parts/link-choice.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';

const extras = {
  name: 'Merchant’s name',
  city: 'City',
  country: 'Country',
  mcc: 'MCC',
  masterKey: 'Name of its master key',
};

const AddTerminal = ({ link }: { link: string }) => (
  <ActionDialog
    label="Add a terminal"
    icon={Plus}
    look="primary"
    access="admin"
    done="The terminal is added"
    send={(values, header) =>
      api.POST('/v1/links/{link}/terminals', {
        params: { path: { link }, header },
        body: {
          terminalId: values.text('terminalId'),
          merchantId: values.text('merchantId'),
          currency: values.text('currency'),
          ...Object.fromEntries(Object.keys(extras).map((name) => [name, values.optional(name)])),
        },
      })
    }
  >
    <Field name="terminalId" label="Terminal id" hint="As in field 41, with any leading zeros." required />
    <Field name="merchantId" label="Merchant id" hint="As in field 42." required />
    <SelectField name="currency" label="Currency" choices={currencyChoices()} defaultValue="USD" />
    {Object.entries(extras).map(([name, label]) => (
      <Field key={name} name={name} label={`${label} (optional)`} />
    ))}
  </ActionDialog>
);

function TerminalsOf({ link, choice }: { link: string; choice: ReactNode }) {
  const pages = usePages(['terminals', link], (query) =>
    api.GET('/v1/links/{link}/terminals', { params: { path: { link }, query } }),
  );
  return (
    <>
      <Toolbar actions={<AddTerminal link={link} />}>{choice}</Toolbar>
      <Panel>
        <PagedTable
          label="Terminals"
          pages={pages}
          href={({ id }) => `/settings/terminals/${encodeURIComponent(id)}?${new URLSearchParams({ link })}`}
          empty={
            <Empty title="This link has no terminal on record">
              An admin can add one here, or many with <code>authline terminals import</code>.
            </Empty>
          }
          columns={[
            { head: 'Terminal', cell: ({ terminalId }) => terminalId },
            {
              head: 'Merchant',
              cell: ({ name, merchantId }) => <Lines note={name && merchantId}>{name ?? merchantId}</Lines>,
            },
            { head: 'City', isMinor: true, cell: ({ city }) => city },
            { head: 'Currency', isMinor: true, cell: ({ currency }) => currencyOf(currency).letters },
            { head: 'Status', cell: ({ status }) => <Status of={status} /> },
          ]}
        />
      </Panel>
    </>
  );
}

export const Terminals = () => <WithLink>{(link, choice) => <TerminalsOf link={link} choice={choice} />}</WithLink>;
