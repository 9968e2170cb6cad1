import { Plus } from 'lucide-react';
import { useLocation } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { cardPath } from '../../app/places.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import { Loaded } from '../../parts/states.tsx';
import type { Account } from './account.tsx';

const types = ['virtual', 'physical', 'single-use', 'merchant-locked'] as const;

function ProductField() {
  const read = useRead(['products'], () => api.GET('/v1/products', { params: { query: { limit: 1_000 } } }));
  return (
    <Loaded read={read}>
      {({ data }) => {
        const choices = data.filter(({ canIssue }) => canIssue).map(({ name }) => [name, name] as const);
        const hint = choices.length === 0 && 'No product has a range to issue from. Give one `issuing` settings.';
        return <SelectField name="product" label="Product" choices={choices} hint={hint} required />;
      }}
    </Loaded>
  );
}

export function IssueCard({ account }: { account?: Account }) {
  const [, navigate] = useLocation();
  return (
    <ActionDialog
      label="Issue a card"
      submit="Issue"
      access="admin"
      look={account ? undefined : 'primary'}
      icon={Plus}
      done="The card is issued"
      onDone={({ id }) => navigate(cardPath(id))}
      send={(form, header) =>
        api.POST('/v1/cards', {
          params: { header },
          body: {
            accountId: account?.id ?? form.text('accountId'),
            product: form.text('product'),
            type: form.oneOf('type', types),
            name: form.optional('name'),
          },
        })
      }
    >
      {!account && (
        <Field name="accountId" label="Account id" hint="Or issue it from the account’s own page." required />
      )}
      <Field name="name" label="Name" hint="Optional." maxLength={60} defaultValue={account?.name ?? ''} />
      <ProductField />
      <SelectField
        name="type"
        label="Type"
        hint="A physical card spends only once it is activated."
        choices={types.map((type) => [type, wordsOf(type)])}
      />
    </ActionDialog>
  );
}
