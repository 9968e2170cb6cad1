import { api } from '../../api/client.ts';
import type { Header } from '../../api/use-action.ts';
import { moneyText } from '../../format/money.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import type { Dispute } from './disputes.tsx';

const ways = [
  ['', 'The link’s usual way'],
  ['link', 'As a message on the link'],
  ['file', 'In the next chargeback file'],
  ['elsewhere', 'Only record it: it was filed elsewhere'],
] as const;

/** The steps that a dispute can take from where it is. */
export function DisputeSteps({ id, status, amount, steps }: Dispute) {
  const params = (header: Header) => ({ path: { id }, header });
  const disputed = moneyText(amount.minor, amount.currency);
  const isAt = (...statuses: Dispute['status'][]) => statuses.includes(status);
  const step = { access: 'admin', done: 'The step is recorded' } as const;
  if (isAt('won', 'lost', 'withdrawn')) return null;
  return (
    <>
      {!steps.some((each) => each.step === 'provisional-credit') && (
        <ActionDialog
          {...step}
          label="Credit provisionally"
          send={(_, header) => api.POST('/v1/disputes/{id}/provisional-credit', { params: params(header) })}
        >
          <p>The cardholder gets {disputed} until the dispute is decided.</p>
        </ActionDialog>
      )}
      {isAt('open') && (
        <ActionDialog
          {...step}
          label="Charge back"
          look="primary"
          isDanger
          send={(values, header) => {
            const via = values.optional('via') ? values.oneOf('via', ['link', 'file', 'elsewhere']) : undefined;
            return api.POST('/v1/disputes/{id}/chargeback', {
              params: params(header),
              body: { reasonCode: values.text('reasonCode'), via },
            });
          }}
        >
          <p>This claims {disputed} from the network. A chargeback that has left cannot be taken back here.</p>
          <Field name="reasonCode" label="Reason code" hint="The network’s own, such as 4855." required />
          <SelectField name="via" label="Send it" choices={ways} />
        </ActionDialog>
      )}
      {isAt('charged-back') && (
        <ActionDialog
          {...step}
          label="Record a second presentment"
          submit="Record"
          isDanger
          send={(values, header) => {
            const amountMinor = values.optional('amountMinor') && values.minor('amountMinor', amount.currency);
            return api.POST('/v1/disputes/{id}/second-presentment', { params: params(header), body: { amountMinor } });
          }}
        >
          <p>Record one only if the host was not told of it. The network takes the amount back.</p>
          <Field name="amountMinor" label="Amount" inputMode="decimal" hint={`Leave it empty for all ${disputed}.`} />
        </ActionDialog>
      )}
      {isAt('charged-back', 'represented') && (
        <ActionDialog
          {...step}
          label="Close as won"
          look="primary"
          isDanger
          send={(_, header) =>
            api.POST('/v1/disputes/{id}/resolve', { params: params(header), body: { outcome: 'won' } })
          }
        >
          <p>The cardholder has {disputed} for good, and the dispute cannot be opened again.</p>
        </ActionDialog>
      )}
      {isAt('open', 'represented') && (
        <ActionDialog
          {...step}
          label="Close as lost"
          isDanger
          send={(values, header) =>
            api.POST('/v1/disputes/{id}/resolve', {
              params: params(header),
              body: { outcome: 'lost', writeOff: values.isChecked('writeOff') },
            })
          }
        >
          <p>A provisional credit is taken back, which may overdraw the account. The dispute cannot be opened again.</p>
          <Field name="writeOff" label="Write it off, so that the cardholder has the money" type="checkbox" />
        </ActionDialog>
      )}
      <ActionDialog
        {...step}
        label="Withdraw"
        title="Withdraw the dispute"
        isDanger
        send={(_, header) => api.POST('/v1/disputes/{id}/withdraw', { params: params(header) })}
      >
        <p>Any credit is taken back, and a chargeback that has not left is stopped.</p>
      </ActionDialog>
    </>
  );
}
