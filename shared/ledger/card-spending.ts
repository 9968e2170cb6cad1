import type { Card } from '../cards/card.ts';
import type { Money } from '../model/money.ts';
import { directions, type TransactionType } from '../model/transaction-type.ts';
import type { Key, Table } from '../platform/table/table.ts';
import { postingList, readPostings } from './journal.ts';
import type { JournalEntry } from './rules/journal-entry.ts';

const maxPostings = 2_000;
const pageSize = 100;

/** What an entry took from the account or gave it, without fees, in the currency asked for if the entry has it. */
function movedIn(currency: string, { movements: [own], amount }: JournalEntry): bigint {
  if (!own) return 0n;
  const minor = (own.fees ?? []).reduce((sum, { postedMinor }) => sum + postedMinor, own.ledgerMinor);
  if (own.currency === currency) return minor;
  if (amount?.currency !== currency || minor === 0n) return 0n;
  const size = amount.minor < 0n ? -amount.minor : amount.minor;
  return minor < 0n ? -size : size;
}

/**
 * What a card's latest postings on a link come to, of those that go the way of `type`. It stops reading once they reach
 * `enough`. A reversal is newer than its original, so stopping early never counts what has been reversed.
 */
export async function postedByCard(table: Table, card: Card, link: string, type: TransactionType, enough: Money) {
  const sign = directions[type] === 'credit' ? 1n : -1n;
  const counts = (entry: JournalEntry) =>
    entry.cardId === card.id && entry.link === link && entry.type && directions[entry.type] === directions[type];
  let minor = 0n;
  for (const accountId of [card.accountId, card.savingsAccountId].flatMap((each) => each ?? [])) {
    const keys: Key[] = [];
    for await (const key of table.due(postingList(accountId), Number.MAX_SAFE_INTEGER, { newestFirst: pageSize })) {
      if (keys.push(key) >= maxPostings) break;
    }
    for (let start = 0; start < keys.length && minor < enough.minor; start += pageSize) {
      const entries = await readPostings(table, keys.slice(start, start + pageSize));
      for (const entry of entries.filter(counts)) minor += sign * movedIn(enough.currency, entry);
    }
  }
  return { ...enough, minor };
}
