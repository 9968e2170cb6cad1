import { api, type ReplyOf } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { currencyOf } from '../../format/money.ts';
import { ActionButton, ActionDialog } from '../../parts/actions.tsx';
import { WithLink } from '../../parts/link-choice.tsx';
import { Facts, Page, Panel, Split } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Time } from '../../parts/values.tsx';

type Terminal = ReplyOf<'/v1/links/{link}/terminals/{terminal}'>;

function Switch({ link, id, status }: Terminal) {
  const path = { link, terminal: id };
  return status === 'blocked' ? (
    <ActionButton
      label="Unblock"
      access="admin"
      done="The terminal is active"
      send={(_, header) => api.POST('/v1/links/{link}/terminals/{terminal}/unblock', { params: { path, header } })}
    />
  ) : (
    <ActionDialog
      label="Block"
      title="Block the terminal"
      access="admin"
      isDanger
      done="The terminal is blocked"
      send={(_, header) => api.POST('/v1/links/{link}/terminals/{terminal}/block', { params: { path, header } })}
    >
      <p>Its messages are refused until it is unblocked.</p>
    </ActionDialog>
  );
}

const checkValue = (value: string | undefined) => (value ? <code>{value}</code> : <span className="muted">None</span>);

const KeysAndCall = ({ masterKeyCheck, pinKeyCheck, macKeyCheck, lastCall }: Terminal) => (
  <>
    <Panel title="Check values">
      <Facts
        of={{
          'Master key': checkValue(masterKeyCheck),
          'PIN key': checkValue(pinKeyCheck),
          'MAC key': checkValue(macKeyCheck),
        }}
      />
    </Panel>
    <Panel title="Last call home">
      {lastCall ? (
        <Facts of={{ ...lastCall.details, When: <Time at={lastCall.at} /> }} />
      ) : (
        <p className="muted">It has not called yet.</p>
      )}
    </Panel>
  </>
);

function TerminalOf(path: { link: string; terminal: string }) {
  const read = useRead(['terminal', path], () =>
    api.GET('/v1/links/{link}/terminals/{terminal}', { params: { path } }),
  );
  return (
    <Page
      title={`Terminal ${read.data?.terminalId ?? ''}`}
      back={['Terminals', `/settings/terminals?${new URLSearchParams({ link: path.link })}`]}
      badge={read.data && <Status of={read.data.status} />}
      actions={read.data && <Switch {...read.data} />}
    >
      <Loaded read={read}>
        {(terminal) => (
          <Split side={<KeysAndCall {...terminal} />}>
            <Panel title="Record">
              <Facts
                of={{
                  Link: terminal.link,
                  Merchant: terminal.name,
                  'Merchant id': <code>{terminal.merchantId}</code>,
                  Address: [terminal.address, terminal.city, terminal.country].filter(Boolean).join(', '),
                  MCC: terminal.mcc,
                  Currency: currencyOf(terminal.currency).letters,
                  Serial: terminal.serial,
                  'Master key': terminal.masterKey,
                  'Open batch': terminal.openBatch,
                }}
              />
            </Panel>
          </Split>
        )}
      </Loaded>
    </Page>
  );
}

export const TerminalPage = ({ id }: { id: string }) => (
  <WithLink>{(link) => <TerminalOf link={link} terminal={id} />}</WithLink>
);
