import { Plus } from 'lucide-react';
import { useLocation } from 'wouter';
import { api } from '../../api/client.ts';
import { accountPath } from '../../app/places.ts';
import { currencyChoices, currencyOf } from '../../format/money.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import type { Account } from './account.tsx';

export function OpenAccount() {
  const [, navigate] = useLocation();
  return (
    <ActionDialog
      label="Open an account"
      submit="Open"
      access="admin"
      look="primary"
      icon={Plus}
      done="The account is open"
      onDone={({ id }) => navigate(accountPath(id))}
      send={(form, header) =>
        api.POST('/v1/accounts', {
          params: { header },
          body: { currency: form.text('currency'), name: form.optional('name') },
        })
      }
    >
      <Field name="name" label="Name" hint="Optional." maxLength={60} />
      <SelectField
        name="currency"
        label="Currency"
        hint="It cannot be changed later."
        defaultValue="USD"
        choices={currencyChoices()}
      />
    </ActionDialog>
  );
}

const orders = {
  credit: { path: '/v1/accounts/{id}/credits', label: 'Add funds', done: 'The funds are added' },
  debit: { path: '/v1/accounts/{id}/debits', label: 'Take funds', done: 'The funds are taken' },
} as const;

export function MoveFunds({ account: { id, currency }, kind }: { account: Account; kind: keyof typeof orders }) {
  const { path, label, done } = orders[kind];
  return (
    <ActionDialog
      label={label}
      access="admin"
      send={(form, header) =>
        api.POST(path, {
          params: { path: { id }, header },
          body: {
            amountMinor: form.minor('amountMinor', currency),
            reference: form.optional('reference') ?? header['Idempotency-Key'],
          },
        })
      }
      done={({ repeated }) => (repeated ? 'Nothing moved: that reference was used before' : done)}
    >
      <Field name="amountMinor" label={`Amount in ${currencyOf(currency).letters}`} inputMode="decimal" required />
      <Field name="reference" label="Reference" hint="Optional. One reference moves money only once." />
    </ActionDialog>
  );
}
