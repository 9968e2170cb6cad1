import { api, type ReplyOf } from '../../api/client.ts';
import { useRead } from '../../api/use-read.ts';
import { Panel } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { type Column, Table } from '../../parts/table.tsx';
import { eventTitle } from './timeline.tsx';
import type { Transaction } from './transaction.tsx';

type Message = ReplyOf<'/v1/transactions/{id}/messages'>['data'][number];

const fieldColumns: readonly Column<Message['fields'][number]>[] = [
  { head: 'Field', cell: ({ number }) => <code className="muted">{number}</code> },
  { head: 'Name', cell: ({ name }) => name },
  {
    head: 'Value',
    cell: ({ value, meaning }) => (
      <>
        {value === null ? <span className="muted">Not kept</span> : <code className="padded">{value}</code>}{' '}
        {meaning && <span className="muted">{meaning}</span>}
      </>
    ),
  },
];

const tagColumns: readonly Column<Message['chip'][number]>[] = [
  { head: 'Tag', cell: ({ tag }) => <code className="muted">{tag}</code> },
  { head: 'Name', cell: ({ name }) => name },
  {
    head: 'Value',
    cell: ({ value, meanings }) => (
      <>
        <code>{value}</code>
        {meanings.length > 0 && (
          <ul className="meanings">
            {[...new Set(meanings)].map((meaning) => (
              <li key={meaning}>{meaning}</li>
            ))}
          </ul>
        )}
      </>
    ),
  },
];

/** Its tags have a table of their own. */
const chipField = 55;

/** Tags that tell something come before those that are only values. */
const telling = (chip: Message['chip']) => chip.toSorted((a, b) => +!a.meanings.length - +!b.meanings.length);

export function MessagePanels({ transaction: { id, events } }: { transaction: Transaction }) {
  // A message never changes, so they are read again only when an event is added.
  const read = useRead(
    ['messages', id, events.length],
    () => api.GET('/v1/transactions/{id}/messages', { params: { path: { id } } }),
    { staleTime: Infinity },
  );
  function panelOf({ eventId, mti, fields, chip }: Message, place: number) {
    const event = events.find((each) => each.id === eventId);
    const title = `${event ? eventTitle(event) : 'Message'} ${mti}`;
    return (
      <details key={eventId} className="message" open={place === 0}>
        <summary>{title}</summary>
        {chip.length > 0 && (
          <>
            <h3>What the chip and the terminal reported</h3>
            <Table label={`Chip data of ${title}`} columns={tagColumns} rows={telling(chip)} />
            <h3>Fields</h3>
          </>
        )}
        <Table
          label={`Fields of ${title}`}
          columns={fieldColumns}
          rows={chip.length > 0 ? fields.filter(({ number }) => number !== chipField) : fields}
        />
      </details>
    );
  }
  return (
    <Panel title="ISO 8583 messages">
      <Loaded read={read}>
        {({ data }) =>
          data.length > 0 ? (
            data.map(panelOf)
          ) : (
            <p className="muted">None was kept: it came in a clearing file, or under an earlier release.</p>
          )
        }
      </Loaded>
    </Panel>
  );
}
