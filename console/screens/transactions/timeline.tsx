import { wordsOf } from '../../format/words.ts';
import { Facts } from '../../parts/page.tsx';
import { type Column, Table } from '../../parts/table.tsx';
import { Money, Time, type Tone } from '../../parts/values.tsx';
import { eventFacts } from './event-facts.tsx';
import type { Transaction, TransactionEvent } from './transaction.tsx';

type Leg = TransactionEvent['legs'][number];

const legColumns: readonly Column<Leg>[] = [
  {
    head: 'Ledger account',
    cell: ({ book, name }) => (
      <>
        {wordsOf(book)} {!book.endsWith('cardholder') && <span className="muted">{name}</span>}
      </>
    ),
  },
  ...(['debit', 'credit'] as const).map((side) => ({
    head: wordsOf(side),
    isNumber: true,
    cell: (leg: Leg) => leg.side === side && <Money {...leg.amount} />,
  })),
];

function toneOf({ type, result, reason }: TransactionEvent): Tone {
  if (reason && result !== 'acknowledged') return 'bad';
  if (type === 'dispute' || result === 'partly-approved') return 'warn';
  return result === 'approved' || type === 'clearing' ? 'good' : 'neutral';
}

export function eventTitle({ type, clearing, dispute }: TransactionEvent): string {
  if (dispute) return `Dispute: ${wordsOf(dispute.step).toLowerCase()}`;
  if (clearing) return wordsOf(clearing.kind) + (clearing.isReversal ? ' reversed' : '');
  return wordsOf(type);
}

export const Timeline = ({ transaction }: { transaction: Transaction }) => (
  <ol className="timeline">
    {transaction.events.map((event) => (
      <li key={event.id} className={toneOf(event)}>
        <div className="timeline-head">
          <h3>{eventTitle(event)}</h3>
          {event.amount && <Money {...event.amount} />}
          <span className="muted">
            <Time at={event.at} />
          </span>
        </div>
        <Facts of={eventFacts(event, transaction)} />
        {event.legs.length > 0 && (
          <Table label={`Ledger legs of the ${event.type}`} columns={legColumns} rows={event.legs} />
        )}
      </li>
    ))}
  </ol>
);
