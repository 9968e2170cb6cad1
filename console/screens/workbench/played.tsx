import { Link } from 'wouter';
import { api } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { transactionPath } from '../../app/places.ts';
import { wordsOf } from '../../format/words.ts';
import { ActionButton } from '../../parts/actions.tsx';
import { Facts, Panel } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Lines } from '../../parts/tabbed.tsx';
import { Table } from '../../parts/table.tsx';
import { announce } from '../../parts/toasts.tsx';
import { Badge, Live, Money, Time } from '../../parts/values.tsx';

const tones = { pending: 'info', settled: 'good', declined: 'bad', reversed: 'neutral', expired: 'neutral' } as const;

function FollowUp({ id, kind, label }: { id: string; kind: 'completion' | 'reversal'; label: string }) {
  return (
    <ActionButton
      label={label}
      access="admin"
      send={(_, header) => api.POST(`/v1/simulate/${kind}`, { params: { header }, body: { transactionId: id } })}
      onDone={({ result }) => announce(`The ${kind} was answered: ${wordsOf(result).toLowerCase()}`)}
    />
  );
}

/** A transaction that was played, as the host has it now. */
export function Played({ id }: { id: string }) {
  const read = useRead(['played', id], () => api.GET('/v1/transactions/{id}', { params: { path: { id } } }), {
    live: true,
  });
  return (
    <Panel title="Outcome" aside={<Live />}>
      <Loaded read={read}>
        {({ status, result, currency, heldMinor, postedMinor, events }) => (
          <>
            <Facts
              of={{
                Status: <Badge tone={tones[status]}>{wordsOf(status)}</Badge>,
                Result: result && wordsOf(result),
                Held: currency && <Money minor={heldMinor} currency={currency} />,
                Posted: currency && <Money minor={postedMinor} currency={currency} />,
              }}
            />
            <Table
              label="Messages"
              rows={events}
              columns={[
                { head: 'Message', cell: ({ type, trace }) => <Lines note={trace?.mti}>{wordsOf(type)}</Lines> },
                {
                  head: 'Result',
                  cell: (event) => (
                    <Lines note={event.rules?.map((rule) => `${rule.id}: ${rule.why}`).join('; ')}>
                      {event.result && wordsOf(event.result)}
                    </Lines>
                  ),
                },
                { head: 'When', isMinor: true, cell: ({ at }) => <Time at={at} /> },
                { head: 'Amount', isNumber: true, cell: ({ amount }) => amount && <Money {...amount} /> },
              ]}
            />
            <div className="row">
              <Link className="button" href={transactionPath(id)}>
                Open the transaction
              </Link>
              {status === 'pending' && <FollowUp id={id} kind="completion" label="Complete" />}
              {['pending', 'settled'].includes(status) && <FollowUp id={id} kind="reversal" label="Reverse" />}
            </div>
          </>
        )}
      </Loaded>
    </Panel>
  );
}
