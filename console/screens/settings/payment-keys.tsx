import type { ReplyOf } from '../../api/client.ts';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { wordsOf } from '../../format/words.ts';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Time } from '../../parts/values.tsx';

type Versions = ReplyOf<'/v1/keys'>['data'][number]['versions'];

const newestFirst = (versions: Versions) => versions.toSorted((a, b) => b.version - a.version);

const CheckValues = ({ versions }: { versions: Versions }) =>
  newestFirst(versions).map(({ version, checkValue, algorithm, lengthBytes, honouredUntil }) => (
    <div key={version}>
      <Lines
        note={
          <>
            Version {version} · {algorithm.toUpperCase()}, {lengthBytes} bytes
            {honouredUntil && (
              <>
                {' '}
                · honoured until <Time at={honouredUntil} />
              </>
            )}
          </>
        }
      >
        <code>{checkValue}</code>
      </Lines>
    </div>
  ));

export function PaymentKeys() {
  const pages = usePages(['payment-keys'], (query) => api.GET('/v1/keys', { params: { query } }));
  return (
    <>
      <Toolbar>
        <p className="muted">
          Compare check values with your peer’s. Keys are never shown, and are changed with <code>authline keys</code>.
        </p>
      </Toolbar>
      <Panel>
        <PagedTable
          label="Payment keys"
          pages={pages}
          empty={
            <Empty title="This host has no payment key">
              Import one with <code>authline keys import</code>.
            </Empty>
          }
          columns={[
            {
              head: 'Key',
              cell: ({ name, usage }) => (
                <Lines note={wordsOf(usage)}>
                  <strong>{name}</strong>
                </Lines>
              ),
            },
            { head: 'Check value', cell: ({ versions }) => <CheckValues versions={versions} /> },
            {
              head: 'Last changed',
              isMinor: true,
              cell: ({ versions }) =>
                newestFirst(versions)
                  .slice(0, 1)
                  .map(({ createdAt }) => <Time key={createdAt} at={createdAt} />),
            },
          ]}
        />
      </Panel>
    </>
  );
}
