import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { moneyText } from '../../format/money.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Figures, Page, Panel, Split } from '../../parts/page.tsx';
import { Loaded, Notice } from '../../parts/states.tsx';
import { Money, Time } from '../../parts/values.tsx';
import { MessagePanels } from './message-panels.tsx';
import { Timeline } from './timeline.tsx';
import { amountOf, feeMinorOf, merchantOf, StatusBadge, type Transaction } from './transaction.tsx';
import { TransactionFacts } from './transaction-facts.tsx';

const ReleaseHold = ({ id, held }: { id: string; held: string }) => (
  <ActionDialog
    label="Release the hold"
    access="admin"
    isDanger
    done="The hold is released"
    send={(_form, header) => api.POST('/v1/transactions/{id}/release', { params: { path: { id }, header } })}
  >
    <p>
      This makes {held} available again, and cannot be undone. The network is not told, so a later completion still
      posts and may overdraw the account.
    </p>
  </ActionDialog>
);

function Shown({ transaction }: { transaction: Transaction }) {
  const { id, type, status, reason, currency, heldMinor, postedMinor, fees, createdAt } = transaction;
  const amount = amountOf(transaction);
  const merchant = merchantOf(transaction);
  const isHeld = currency && BigInt(heldMinor) > 0n;
  return (
    <Page
      title={amount ? moneyText(amount.minor, amount.currency) : wordsOf(type)}
      back={['Transactions', '/transactions']}
      badge={<StatusBadge status={status} />}
      summary={
        <>
          {wordsOf(type)} {merchant && 'at'} <bdi>{merchant}</bdi> · <Time at={createdAt} />
        </>
      }
      actions={
        <>
          {BigInt(postedMinor) > 0n && (
            <Link className="button" href={`/queues/disputes?${new URLSearchParams({ transactionId: id })}`}>
              Disputes
            </Link>
          )}
          {isHeld && <ReleaseHold id={id} held={moneyText(heldMinor, currency)} />}
        </>
      }
    >
      {reason && (
        <Notice tone="bad">
          <strong>Why it was declined.</strong> {reason}
        </Notice>
      )}
      <Split side={<TransactionFacts transaction={transaction} />}>
        {currency && status !== 'declined' && (
          <Figures
            of={{
              Held: <Money minor={heldMinor} currency={currency} />,
              Posted: <Money minor={postedMinor} currency={currency} />,
              'Of which fees': <Money minor={feeMinorOf(fees)} currency={currency} />,
            }}
          />
        )}
        <Panel title="Timeline">
          <Timeline transaction={transaction} />
        </Panel>
        <MessagePanels transaction={transaction} />
      </Split>
    </Page>
  );
}

export function TransactionPage({ id }: { id: string }) {
  const read = useRead(['transaction', id], () => api.GET('/v1/transactions/{id}', { params: { path: { id } } }), {
    live: true,
  });
  return <Loaded read={read}>{(transaction) => <Shown transaction={transaction} />}</Loaded>;
}
