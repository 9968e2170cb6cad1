import { Plus } from 'lucide-react';
import { useLocation } from 'wouter';
import { fieldError } from '../../api/api-error.ts';
import { api, bodyOf, type ReplyOf } from '../../api/client.ts';
import type { Header } from '../../api/use-action.ts';
import { usePages } from '../../api/use-pages.ts';
import { mayHoldCardNumber } from '../../format/card-number.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Button } from '../../parts/button.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import { ChoiceFilter } from '../../parts/filters.tsx';
import type { FormValues } from '../../parts/form-values.ts';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Badge, Money, Time } from '../../parts/values.tsx';

export type Dispute = ReplyOf<'/v1/disputes'>['data'][number];

const statuses = ['open', 'charged-back', 'represented', 'won', 'lost', 'withdrawn'] as const;
const reasons = [
  'fraud',
  'duplicate',
  'wrong-amount',
  'not-received',
  'not-as-described',
  'cancelled',
  'refund-not-received',
  'cash-not-dispensed',
  'other',
] as const;

const disputePath = (id: string) => `/queues/disputes/${encodeURIComponent(id)}`;

export const DisputeStatus = ({ status, overdue }: Dispute) => (
  <span className="row">
    <Status of={status} />
    {overdue && <Badge tone="bad">Overdue</Badge>}
  </span>
);

/** An amount is typed in the account's currency, so the transaction is read first. */
async function open(values: FormValues, header: Header) {
  const id = values.text('transactionId');
  if (/^[\d\s-]+$/.test(id) && mayHoldCardNumber(id))
    throw fieldError('transactionId', 'give the transaction’s id, and not a card’s number');
  const transaction = () => bodyOf(api.GET('/v1/transactions/{id}', { params: { path: { id } } }));
  const amountMinor =
    values.optional('amountMinor') && values.minor('amountMinor', (await transaction()).currency ?? '');
  const body = {
    transactionId: id,
    reason: values.oneOf('reason', reasons),
    note: values.optional('note'),
    amountMinor,
  };
  return api.POST('/v1/disputes', { params: { header }, body });
}

function OpenDispute({ transactionId }: { transactionId: string | undefined }) {
  const [, navigate] = useLocation();
  return (
    <ActionDialog
      label="Open a dispute"
      icon={Plus}
      look="primary"
      access="admin"
      send={open}
      onDone={({ id }) => navigate(disputePath(id))}
    >
      <Field name="transactionId" label="Transaction id" defaultValue={transactionId} required />
      <SelectField name="reason" label="Reason" choices={reasons.map((reason) => [reason, wordsOf(reason)])} />
      <Field
        name="amountMinor"
        label="Amount"
        inputMode="decimal"
        hint="Leave it empty to dispute all that was posted."
      />
      <Field name="note" label="Note" spellCheck />
    </ActionDialog>
  );
}

export function Disputes() {
  const filters = useFilters();
  const chosen = filters.oneOf('status', ['overdue', ...statuses]);
  const filter = {
    ...(chosen === 'overdue' ? { overdue: 'true' as const } : { status: chosen }),
    transactionId: filters.get('transactionId'),
  };
  const pages = usePages(['disputes', filter], (query) =>
    api.GET('/v1/disputes', { params: { query: { ...query, ...filter } } }),
  );
  return (
    <>
      <Toolbar actions={<OpenDispute transactionId={filter.transactionId} />}>
        <ChoiceFilter name="status" values={['overdue', ...statuses]} />
        {filter.transactionId && (
          <Button onClick={() => filters.set({ transactionId: undefined })}>Show every transaction’s</Button>
        )}
      </Toolbar>
      <Panel>
        <PagedTable
          label="Disputes"
          pages={pages}
          href={({ id }) => disputePath(id)}
          empty={<Empty title="No such dispute">An admin can open one with the id of a posted transaction.</Empty>}
          columns={[
            { head: 'Reason', cell: ({ reason, note }) => <Lines note={note}>{wordsOf(reason)}</Lines> },
            { head: 'Status', cell: (dispute) => <DisputeStatus {...dispute} /> },
            { head: 'Opened', isMinor: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
            {
              head: 'Next due',
              isMinor: true,
              cell: ({ deadlines }) => {
                const [next] = deadlines.toSorted((a, b) => a.at.localeCompare(b.at));
                return (
                  next && (
                    <Lines note={wordsOf(next.step)}>
                      <Time at={next.at} />
                    </Lines>
                  )
                );
              },
            },
            { head: 'Amount', isNumber: true, cell: ({ amount }) => <Money {...amount} /> },
          ]}
        />
      </Panel>
    </>
  );
}
