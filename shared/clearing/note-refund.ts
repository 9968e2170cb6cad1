import { matchListRef } from '../ledger/match-lists.ts';
import { noteRefundOf } from '../ledger/refunds.ts';
import { findAll } from '../ledger/transactions.ts';
import type { Money } from '../model/money.ts';
import { directions } from '../model/transaction-type.ts';
import { listsOf } from './find-sale.ts';
import type { Posting } from './posting.ts';

/** A credit that has a sale's network reference gives back some of that sale, which can then no longer be disputed. */
export async function noteRefund(posting: Posting, cardId: string, amount: Money, refundId: string): Promise<void> {
  const { unit, file, record } = posting;
  if (directions[record.type] !== 'credit') return;
  const keys = listsOf(posting, cardId, amount).filter(({ by }) => by === 'network-reference');
  const lists = await Promise.all(keys.map(({ key }) => unit.read(matchListRef(key))));
  const ids = lists.flatMap((list) => [...(list?.sales ?? []), ...(list?.presentments ?? [])].map(({ id }) => id));
  await noteRefundOf(unit, await findAll(unit, file.link, ids), cardId, refundId);
}
