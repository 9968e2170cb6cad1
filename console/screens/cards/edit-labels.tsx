import { api } from '../../api/client.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field } from '../../parts/fields.tsx';

interface Props {
  readonly path: '/v1/cards/{id}' | '/v1/accounts/{id}';
  readonly of: { readonly id: string; readonly name: string | null; readonly memo: string | null };
}

export const EditLabels = ({ path, of: { id, name, memo } }: Props) => (
  <ActionDialog<unknown>
    label="Edit"
    title="Edit the name and memo"
    submit="Save"
    access="admin"
    look="quiet"
    done="Saved"
    send={(form) =>
      api.PATCH(path, {
        params: { path: { id } },
        body: { name: form.optional('name') ?? null, memo: form.optional('memo') ?? null },
      })
    }
  >
    <Field name="name" label="Name" maxLength={60} defaultValue={name ?? ''} />
    <Field name="memo" label="Memo" maxLength={100} defaultValue={memo ?? ''} />
  </ActionDialog>
);
