import { fileRef } from '../clearing/files.ts';
import { disputeRef } from '../disputes/dispute-items.ts';
import { accountRef } from '../ledger/accounts.ts';
import type { Book, Leg } from '../ledger/legs/leg.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import { adjustmentsRef } from '../ledger/totals/settlement-adjustments.ts';
import type { Money } from '../model/money.ts';

/** An amount that the audit adds up twice: once from the journal's legs, and once from other items. */
export interface Figure {
  /** The key of what it is about. */
  readonly item: string;
  readonly figure: string;
  readonly minor: bigint;
}

/** Version 0.1.0 itemised no fee in its entries, so only the issuer's named fees can be told from their sales. */
function figureOf({ book, name }: Leg): string {
  if (book === 'fee-income' && name !== undefined) return `fee-income:${name}`;
  return book === 'funding' || book === 'disputes' ? book : 'postings';
}

/** The other sides of each account's movements. An external account's own side has no balance to be held against. */
export const figuresAgainst = (legs: readonly Leg[]): Figure[] =>
  legs.flatMap((leg) => {
    const isExternal = leg.book === 'external-cardholder';
    const accountId = isExternal ? leg.name : leg.against;
    if (accountId === undefined) return [];
    return { item: accountRef(accountId).key.pk, figure: isExternal ? leg.book : figureOf(leg), minor: leg.minor };
  });

export const suspenseFigure = (book: Book, { currency, minor }: Money): Figure => ({
  item: 'suspense',
  figure: `${currency}:${book}`,
  minor,
});

export function fileFigures(fileId: string, kind: string, settlement?: Money, interchange?: Money): Figure[] {
  const item = fileRef(fileId).key.pk;
  const of = (name: string, money?: Money) =>
    money ? [{ item, figure: `${money.currency}:${name}`, minor: money.minor }] : [];
  return [...of(kind, settlement), ...of('interchange', interchange)];
}

function clearingFigures({ event, clearing }: JournalEntry, legs: readonly Leg[]): Figure[] {
  if (!clearing) return [];
  const earned = legs.find(({ book }) => book === 'interchange');
  const interchange = earned && { ...earned, minor: -earned.minor };
  return [
    ...(event === 'clearing' ? fileFigures(clearing.fileId, clearing.kind, clearing.settlement, interchange) : []),
    ...legs.flatMap((leg) =>
      leg.book === 'suspense' || leg.book === 'write-offs' ? suspenseFigure(leg.book, leg) : [],
    ),
  ];
}

function disputeFigures({ dispute }: JournalEntry, legs: readonly Leg[]): Figure[] {
  if (!dispute) return [];
  const item = disputeRef(dispute.id).key.pk;
  return [
    { item, figure: 'recovered', minor: dispute.recovered?.minor ?? 0n },
    ...legs.flatMap(({ book, minor }) =>
      book === 'disputes' || book === 'write-offs' ? { item, figure: book, minor } : [],
    ),
  ];
}

function adjustmentFigures({ id, link = '', businessDay = '', adjustments = {} }: JournalEntry): Figure[] {
  const item = () => adjustmentsRef(link, businessDay, id).key.pk;
  return Object.entries(adjustments).map(([figure, minor]) => ({ item: item(), figure, minor }));
}

/** An opening balance has no record but its entry. */
export function figuresOf(entry: JournalEntry, legs: readonly Leg[]): Figure[] {
  const against = figuresAgainst(legs);
  if (entry.event === 'opening') return against.map((each) => ({ ...each, figure: 'opening' }));
  return [...against, ...clearingFigures(entry, legs), ...disputeFigures(entry, legs), ...adjustmentFigures(entry)];
}
