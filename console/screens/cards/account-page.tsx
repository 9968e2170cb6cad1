import { Link } from 'wouter';
import { currencyOf } from '../../format/money.ts';
import { Facts, Page, Panel, Split } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Copyable, Time } from '../../parts/values.tsx';
import { TransactionsPanel } from '../transactions/transaction-table.tsx';
import { type Account, Balances, useAccount } from './account.tsx';
import { MoveFunds } from './account-actions.tsx';
import { CardTable } from './card-table.tsx';
import { EditLabels } from './edit-labels.tsx';
import { Holds } from './holds.tsx';
import { IssueCard } from './issue-card.tsx';
import { Limits } from './limits.tsx';

function Shown({ account }: { account: Account }) {
  const { id, name, memo, currency, createdAt } = account;
  const side = (
    <>
      <Panel title="Details" aside={<EditLabels path="/v1/accounts/{id}" of={account} />}>
        <Facts
          of={{
            Currency: currencyOf(currency).letters,
            Memo: memo,
            Opened: createdAt && <Time at={createdAt} />,
            Id: <Copyable text={id} label="account’s id" />,
          }}
        />
      </Panel>
      <Limits of="accounts" id={id} />
    </>
  );
  return (
    <Page
      title={name ?? 'Account'}
      back={['Accounts', '/accounts']}
      actions={
        <>
          <MoveFunds account={account} kind="credit" />
          <MoveFunds account={account} kind="debit" />
          <IssueCard account={account} />
        </>
      }
    >
      <Split side={side}>
        <Balances account={account} />
        <Holds account={account} />
        <Panel title="Cards">
          <CardTable
            filter={{ accountId: id }}
            limit={5}
            empty={<Empty title="No cards yet">An admin can issue one from this page.</Empty>}
          />
        </Panel>
        <TransactionsPanel
          of={{ accountId: id }}
          aside={<Link href={`/transactions?${new URLSearchParams({ accountId: id })}`}>Filter these</Link>}
          empty={<Empty title="No transactions yet">They appear here once one of its cards is used.</Empty>}
        />
      </Split>
    </Page>
  );
}

export function AccountPage({ id }: { id: string }) {
  return <Loaded read={useAccount(id, { live: true })}>{(account) => <Shown account={account} />}</Loaded>;
}
