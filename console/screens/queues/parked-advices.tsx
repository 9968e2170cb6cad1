import { api, type ReplyOf } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { countText, wordsOf } from '../../format/words.ts';
import { ActionButton, ActionDialog } from '../../parts/actions.tsx';
import { ChoiceFilter } from '../../parts/filters.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { announce } from '../../parts/toasts.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Money, Time } from '../../parts/values.tsx';

type Stored = ReplyOf<'/v1/store-and-forward'>['data'][number];

const announceResent = ({ resent }: { resent: string[] }) =>
  announce(`${countText(resent.length, 'message')} will be sent again`);

const Resolve = ({ id, state, link }: Stored) => (
  <span className="row">
    {state !== 'waiting' && (
      <ActionButton
        label="Resend"
        access="admin"
        send={(_, header) => api.POST('/v1/store-and-forward/{id}/resend', { params: { path: { id }, header } })}
        onDone={announceResent}
      />
    )}
    {state === 'parked' && (
      <ActionDialog
        label="Give up"
        title="Give this message up"
        access="admin"
        isDanger
        done="The message is given up"
        send={(_, header) => api.POST('/v1/store-and-forward/{id}/dismiss', { params: { path: { id }, header } })}
      >
        <p>It will never be sent to {link} again. Settle it with the peer in another way first.</p>
      </ActionDialog>
    )}
  </span>
);

export function ParkedAdvices() {
  const state = useFilters().oneOf('state', ['due', 'waiting']) ?? 'parked';
  const pages = usePages(['stored-messages', state], (query) =>
    api.GET('/v1/store-and-forward', { params: { query: { ...query, state } } }),
  );
  const resendAll = state === 'parked' && Boolean(pages.read.data?.data.length) && (
    <ActionButton
      label="Resend the oldest 100"
      access="admin"
      send={(_, header) => api.POST('/v1/store-and-forward/resend', { params: { header }, body: { limit: 100 } })}
      onDone={announceResent}
    />
  );
  return (
    <>
      <Toolbar actions={resendAll}>
        <ChoiceFilter name="state" all="Parked" values={['due', 'waiting']} />
      </Toolbar>
      <Panel>
        <PagedTable
          label="Stored messages"
          pages={pages}
          empty={
            <Empty title={`No message is ${state}`}>
              An advice or a reversal is parked when its peer has not acknowledged any of its repeats.
            </Empty>
          }
          columns={[
            {
              head: 'Message',
              cell: ({ topic, link, trace, reason }) => (
                <Lines
                  note={[`To ${link}`, trace?.mti, trace?.rrn && `RRN ${trace.rrn}`, reason]
                    .filter(Boolean)
                    .join(' · ')}
                >
                  <strong>{wordsOf(topic)}</strong>
                </Lines>
              ),
            },
            { head: 'Since', isMinor: true, cell: ({ since }) => <Time at={since} /> },
            { head: 'Sends', isNumber: true, isMinor: true, cell: ({ sends }) => sends },
            { head: 'Amount', isNumber: true, cell: ({ amount }) => amount && <Money {...amount} /> },
            { head: 'Actions', isNumber: true, cell: (stored) => <Resolve {...stored} /> },
          ]}
        />
      </Panel>
    </>
  );
}
