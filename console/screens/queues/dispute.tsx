import { Link } from 'wouter';
import { api, type ReplyOf } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { accountPath, cardPath, transactionPath } from '../../app/places.ts';
import { wordsOf } from '../../format/words.ts';
import { Facts, Figures, Page, Panel, Split } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines } from '../../parts/tabbed.tsx';
import { Table } from '../../parts/table.tsx';
import { Copyable, Money, Time } from '../../parts/values.tsx';
import { DisputeSteps } from './dispute-steps.tsx';
import { DisputeStatus } from './disputes.tsx';

function About({
  id,
  transactionId,
  cardId,
  accountId,
  link,
  chargeback,
  delivery,
  deadlines,
}: ReplyOf<'/v1/disputes/{id}'>) {
  return (
    <>
      {deadlines.length > 0 && (
        <Panel title="Due">
          <Facts
            of={Object.fromEntries(deadlines.map(({ step, at }) => [wordsOf(step), <Time key={step} at={at} />]))}
          />
        </Panel>
      )}
      <Panel title="Details">
        <Facts
          of={{
            Id: <Copyable text={id} label="dispute’s id" />,
            About: (
              <span className="row">
                <Link href={transactionPath(transactionId)}>Transaction</Link>
                <Link href={cardPath(cardId)}>Card</Link>
                <Link href={accountPath(accountId)}>Account</Link>
              </span>
            ),
            Link: link,
            'Sent by': chargeback && wordsOf(chargeback.via),
            'Reason code': chargeback?.reasonCode,
            Reference: chargeback && <code>{chargeback.reference}</code>,
            File: chargeback?.fileNumber,
            Delivery: delivery && <Status of={delivery} />,
          }}
        />
      </Panel>
    </>
  );
}

export function DisputePage({ id }: { id: string }) {
  const read = useRead(['dispute', id], () => api.GET('/v1/disputes/{id}', { params: { path: { id } } }));
  const shown = read.data;
  const money = (minor: string) => shown && <Money minor={minor} currency={shown.amount.currency} />;
  return (
    <Page
      title={shown ? `Dispute: ${wordsOf(shown.reason).toLowerCase()}` : 'Dispute'}
      back={['Disputes', '/queues/disputes']}
      badge={shown && <DisputeStatus {...shown} />}
      summary={shown?.note}
      actions={shown && <DisputeSteps {...shown} />}
    >
      <Loaded read={read}>
        {(dispute) => (
          <>
            <Figures
              of={{
                Disputed: money(dispute.amount.minor),
                Credited: money(dispute.creditedMinor),
                Recovered: money(dispute.recoveredMinor),
                'Written off': money(dispute.writtenOffMinor),
              }}
            />
            <Split side={<About {...dispute} />}>
              <Panel title="Steps">
                <Table
                  label="Steps"
                  rows={dispute.steps}
                  columns={[
                    { head: 'Step', cell: ({ step, at }) => <Lines note={<Time at={at} />}>{wordsOf(step)}</Lines> },
                    { head: 'By', isMinor: true, cell: ({ by }) => by },
                    { head: 'Amount', isNumber: true, cell: ({ amountMinor }) => money(amountMinor) },
                  ]}
                />
              </Panel>
            </Split>
          </>
        )}
      </Loaded>
    </Page>
  );
}
