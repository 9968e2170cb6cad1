import { useLocation } from 'wouter';
import { fieldError } from '../../api/api-error.ts';
import { api, type Call } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { useLoad, useRead } from '../../api/use-read.ts';
import { mayHoldCardNumber } from '../../format/card-number.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field } from '../../parts/fields.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Badge } from '../../parts/values.tsx';
import { type Owner, routesOf, rulesPath } from './owner.ts';

const productOwner = (id: string): Owner => ({ kind: 'product', id });

function RuleIds({ owner }: { owner: Owner }) {
  const routes = routesOf(owner);
  const [own, draft] = [useRead(['rules', owner], routes.own), useLoad(['rule-draft', owner], routes.draft)];
  return (
    <span className="row">
      {own.data?.rules.map(({ id }) => id).join(', ') || (
        <span className="muted">{own.data ? 'None' : own.error ? 'Could not be read' : '…'}</span>
      )}
      {draft.data && <Badge tone="info">Draft in shadow</Badge>}
    </span>
  );
}

function FindOwner({ kind }: { kind: 'card' | 'account' }) {
  const [, navigate] = useLocation();
  function find(typed: string): Call<{ id: string }> {
    const pan = typed.replace(/[\s-]/g, '');
    if (kind === 'card' && /^\d{12,19}$/.test(pan)) return api.POST('/v1/cards/search', { body: { pan } });
    if (mayHoldCardNumber(typed)) throw fieldError('id', `give the ${kind}’s id`);
    return api.GET(`/v1/${kind}s/{id}`, { params: { path: { id: typed } } });
  }
  return (
    <ActionDialog
      label={kind === 'card' ? 'A card’s rules' : 'An account’s rules'}
      submit="Open"
      access="viewer"
      send={(values) => find(values.text('id'))}
      onDone={({ id }) => navigate(rulesPath({ kind, id }))}
    >
      <Field name="id" label={kind === 'card' ? 'The card’s id or number' : 'The account’s id'} required />
    </ActionDialog>
  );
}

export function Products() {
  const pages = usePages(['rule-products'], (query) => api.GET('/v1/products', { params: { query } }), { limit: 10 });
  return (
    <>
      <Toolbar
        actions={
          <>
            <FindOwner kind="card" />
            <FindOwner kind="account" />
          </>
        }
      >
        <p className="muted">A card follows its product’s rules, its own and its account’s.</p>
      </Toolbar>
      <Panel>
        <PagedTable
          label="Products"
          pages={pages}
          href={({ name }) => rulesPath(productOwner(name))}
          empty={<Empty title="This host has no product">Add one to its configuration.</Empty>}
          columns={[
            { head: 'Product', cell: ({ name, retired }) => <Lines note={retired && 'Retired'}>{name}</Lines> },
            { head: 'Rules in force', cell: ({ name }) => <RuleIds owner={productOwner(name)} /> },
          ]}
        />
      </Panel>
    </>
  );
}
