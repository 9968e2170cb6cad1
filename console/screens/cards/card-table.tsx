import type { ReactNode } from 'react';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { cardPath } from '../../app/places.ts';
import { wordsOf } from '../../format/words.ts';
import { type Column, PagedTable } from '../../parts/table.tsx';
import { type Card, CardBadge, cardName, expiryText } from './card.tsx';

const columns: readonly Column<Card>[] = [
  { head: 'Card', cell: (card) => <span className="card-name">{cardName(card)}</span> },
  { head: 'Name', cell: ({ name }) => name ?? <span className="muted">—</span> },
  { head: 'Status', cell: (card) => <CardBadge card={card} /> },
  { head: 'Type', isMinor: true, cell: ({ type }) => <span className="muted">{wordsOf(type)}</span> },
  { head: 'Product', isMinor: true, cell: ({ product }) => <span className="muted">{product}</span> },
  { head: 'Expiry', isMinor: true, isNumber: true, cell: ({ expiry }) => expiryText(expiry) },
];

interface Props {
  readonly filter: { readonly lastFour?: string; readonly accountId?: string };
  readonly limit?: number;
  readonly empty: ReactNode;
}

export function CardTable({ filter, limit, empty }: Props) {
  const pages = usePages(
    ['cards', filter],
    (page) => api.GET('/v1/cards', { params: { query: { ...page, ...filter } } }),
    { limit, param: 'cardCursor' },
  );
  return <PagedTable label="Cards" pages={pages} columns={columns} href={({ id }) => cardPath(id)} empty={empty} />;
}
