import { stringify } from 'csv-stringify/sync';
import * as z from 'zod';
import type { Book, Leg } from '../ledger/legs/leg.ts';
import { findCurrency } from '../model/currency.ts';
import { formatMajor, formatMoney, toJson } from '../model/money.ts';
import type { DayBooks } from './day-books.ts';

export const exportFormatSchema = z.enum(['csv', 'beancount', 'json']);
export type ExportFormat = z.infer<typeof exportFormatSchema>;

/** Legs that balance, under one date. The description is ours, and holds nothing that a peer wrote. */
interface Voucher {
  readonly day: string;
  readonly description: string;
  readonly legs: readonly Leg[];
}

const accountNames: Record<Book, string> = {
  cardholder: 'Liabilities:Cardholders',
  'external-cardholder': 'Assets:External-cardholders',
  network: 'Liabilities:Networks',
  funding: 'Assets:Funding',
  'fee-income': 'Income:Fees',
  interchange: 'Income:Interchange',
  'network-fees': 'Expenses:Network-fees',
  suspense: 'Assets:Suspense',
  disputes: 'Assets:Disputes',
  'write-offs': 'Expenses:Write-offs',
};

/** A link or a fee is a sub-account. All cardholders share one account. */
function accountName({ book, name }: Pick<Leg, 'book' | 'name'>): string {
  if (name === undefined || book.endsWith('cardholder')) return accountNames[book];
  return `${accountNames[book]}:${name.slice(0, 1).toUpperCase()}${name.slice(1)}`;
}

const lettersOf = (currency: string): string => findCurrency(currency)?.letters ?? currency;

/** The debit and the credit, of which one is empty. */
const sidesOf = ({ currency, minor }: Leg): [string, string] =>
  minor < 0n ? ['', formatMajor({ currency, minor: -minor })] : [formatMajor({ currency, minor }), ''];

const cardholderOf = ({ book, name }: Leg) => (book.endsWith('cardholder') ? name : undefined);

/** An accounting system takes a journal in one currency, so a voucher in two becomes two. */
function csvWriter() {
  const counts = new Map<string, number>();
  const rowsOf = ({ day, description, legs }: Voucher) =>
    [...Map.groupBy(legs, ({ currency }) => currency)].flatMap(([currency, own]) => {
      const start = `${day.replaceAll('-', '')}${lettersOf(currency)}`;
      counts.set(start, (counts.get(start) ?? 0) + 1);
      return own.map((leg) => {
        const text = cardholderOf(leg) === undefined ? description : `${description}, account ${cardholderOf(leg)}`;
        return [`${start}${counts.get(start)}`, day, accountName(leg), text, ...sidesOf(leg), lettersOf(currency)];
      });
    });
  const columns = ['Journal No.', 'Journal Date', 'Account Name', 'Description', 'Debits', 'Credits', 'Currency'];
  return { header: stringify([columns]), write: (voucher: Voucher) => stringify(rowsOf(voucher)) };
}

function beancountWriter() {
  const opened = new Set<string>();
  function write({ day, description, legs }: Voucher): string {
    const fresh = [...new Set(legs.map(accountName))].filter((name) => !opened.has(name));
    for (const name of fresh) opened.add(name);
    const postings = legs.flatMap((leg) => [
      `  ${accountName(leg)}  ${formatMoney(leg)}`,
      ...(cardholderOf(leg) === undefined ? [] : [`    account: ${JSON.stringify(cardholderOf(leg))}`]),
    ]);
    const opens = fresh.map((name) => `1970-01-01 open ${name}`);
    return `${[...opens, `${day} * ${JSON.stringify(description)}`, ...postings].join('\n')}\n\n`;
  }
  return { header: '', write };
}

const jsonWriter = () => ({ header: '', write: (voucher: Voucher) => `${toJson(voucher)}\n` });

const writers = { csv: csvWriter, beancount: beancountWriter, json: jsonWriter };

/** Writes one file: `header`, and then what `write` gives for each voucher. */
export const journalWriter = (format: ExportFormat) => writers[format]();

/** One voucher for each day, oldest first. */
export function dailyJournal(books: DayBooks, format: ExportFormat): string {
  const { header, write } = journalWriter(format);
  const days = [...books].filter(([, legs]) => legs.length > 0).sort(([a], [b]) => (a < b ? -1 : 1));
  return header + days.map(([day, legs]) => write({ day, description: `Cards, ${day}`, legs })).join('');
}

/** The balance of each account, and the sums of both sides, in each currency. */
export const trialBalanceOf = (legs: readonly Leg[]) =>
  [...Map.groupBy(legs, ({ currency }) => currency)].map(([currency, own]) => {
    const accounts = own.map(({ book, name, minor }) => ({
      ...{ account: accountName({ book, name }), book, name },
      ...{ debitMinor: minor > 0n ? minor : 0n, creditMinor: minor < 0n ? -minor : 0n },
    }));
    const total = (side: 'debitMinor' | 'creditMinor') => accounts.reduce((sum, each) => sum + each[side], 0n);
    return { currency, accounts, debitMinor: total('debitMinor'), creditMinor: total('creditMinor') };
  });
