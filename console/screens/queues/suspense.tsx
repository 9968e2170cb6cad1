import { Link } from 'wouter';
import { fieldError } from '../../api/api-error.ts';
import { api, bodyOf, type ReplyOf } from '../../api/client.ts';
import type { Header } from '../../api/use-action.ts';
import { usePages } from '../../api/use-pages.ts';
import { useRead } from '../../api/use-read.ts';
import { accountPath } from '../../app/places.ts';
import { mayHoldCardNumber } from '../../format/card-number.ts';
import { moneyText } from '../../format/money.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field } from '../../parts/fields.tsx';
import { ChoiceFilter } from '../../parts/filters.tsx';
import type { FormValues } from '../../parts/form-values.ts';
import { Facts, Page, Panel } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Money, Time } from '../../parts/values.tsx';

type Item = ReplyOf<'/v1/suspense-items/{id}'>;

export const suspensePath = (id: string) => `/queues/suspense/${encodeURIComponent(id)}`;

const causes: Record<Item['cause'], string> = {
  'unknown-card': 'The host has no such card.',
  'unsupported-currency': 'The record has no amount in the account’s currency.',
  'duplicate-presentment': 'The card has a presentment with the same reference and amount already.',
  'unmatched-reversal': 'Its presentment has not come. If that comes later, the two cancel out.',
  'unmatched-dispute': 'No dispute accounts for it.',
};

export function SuspenseItems() {
  const status = useFilters().oneOf('status', ['resolved']);
  const pages = usePages(['suspense-items', status], (query) =>
    api.GET('/v1/suspense-items', { params: { query: { ...query, status } } }),
  );
  return (
    <>
      <Toolbar>
        <ChoiceFilter name="status" all="Open" values={['resolved']} />
      </Toolbar>
      <Panel>
        <PagedTable
          label="Suspense items"
          pages={pages}
          href={({ id }) => suspensePath(id)}
          empty={
            <Empty title={status ? 'No item has been resolved' : 'Nothing is in suspense'}>
              A clearing record that no account can take waits here.
            </Empty>
          }
          columns={[
            { head: 'Cause', cell: ({ cause, acceptor }) => <Lines note={acceptor.name}>{wordsOf(cause)}</Lines> },
            { head: 'Card', isMinor: true, cell: ({ lastFour }) => lastFour && `•••• ${lastFour}` },
            { head: 'Since', isMinor: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
            { head: 'Status', cell: (item) => <Status of={item.status} /> },
            { head: 'Amount', isNumber: true, cell: ({ amount }) => <Money {...amount} /> },
          ]}
        />
      </Panel>
    </>
  );
}

/** An amount is typed in the account's currency, so the account is read first. */
async function post(id: string, values: FormValues, header: Header) {
  const accountId = values.text('accountId');
  if (mayHoldCardNumber(accountId)) throw fieldError('accountId', 'give the account’s id, and not a card’s number');
  const account = () => bodyOf(api.GET('/v1/accounts/{id}', { params: { path: { id: accountId } } }));
  const amountMinor = values.optional('amountMinor') && values.minor('amountMinor', (await account()).currency);
  return api.POST('/v1/suspense-items/{id}/post', {
    params: { path: { id }, header },
    body: { accountId, amountMinor },
  });
}

const Resolve = ({ item: { id, amount, accountId } }: { item: Item }) => (
  <>
    <ActionDialog
      label="Write off"
      access="admin"
      isDanger
      done="The item is written off"
      send={(_, header) => api.POST('/v1/suspense-items/{id}/write-off', { params: { path: { id }, header } })}
    >
      <p>{moneyText(amount.minor, amount.currency)} becomes the issuer’s own loss or gain. This cannot be undone.</p>
    </ActionDialog>
    <ActionDialog
      label="Post to an account"
      submit="Post"
      look="primary"
      access="admin"
      isDanger
      done="The item is posted"
      send={(values, header) => post(id, values, header)}
    >
      <p>It is posted with no fee, whatever the account’s funds. This cannot be undone.</p>
      <Field name="accountId" label="Account id" defaultValue={accountId ?? ''} required />
      <Field
        name="amountMinor"
        label="Amount"
        inputMode="decimal"
        hint="Only if the record has none in the account’s currency."
      />
    </ActionDialog>
  </>
);

export function SuspenseItemPage({ id }: { id: string }) {
  const read = useRead(['suspense-item', id], () => api.GET('/v1/suspense-items/{id}', { params: { path: { id } } }));
  const shown = read.data;
  return (
    <Page
      title={shown ? `${moneyText(shown.amount.minor, shown.amount.currency)} in suspense` : 'Suspense item'}
      back={['Suspense', '/queues/suspense']}
      badge={shown && <Status of={shown.status} />}
      summary={shown && causes[shown.cause]}
      actions={shown?.status === 'open' && <Resolve item={shown} />}
    >
      <Loaded read={read}>
        {(item) => (
          <Panel title="The record">
            <Facts
              of={{
                Kind: `${wordsOf(item.kind)}, ${wordsOf(item.type).toLowerCase()}${item.reversal ? ', reversed' : ''}`,
                Card: item.lastFour && `•••• ${item.lastFour}`,
                Merchant: item.acceptor.name,
                'Day of sale': item.date,
                Reference: item.reference && <code>{item.reference}</code>,
                From: (
                  <Link href={`/settlement/files/${encodeURIComponent(item.fileId)}`}>
                    A clearing file of {item.link}
                  </Link>
                ),
                Since: <Time at={item.createdAt} />,
                Account: item.accountId && <Link href={accountPath(item.accountId)}>{item.accountId}</Link>,
                Posted: item.posted && <Money {...item.posted} />,
                Resolved: item.resolvedAt && <Time at={item.resolvedAt} />,
              }}
            />
          </Panel>
        )}
      </Loaded>
    </Page>
  );
}
