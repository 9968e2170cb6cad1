import * as z from 'zod';
import type { CardTransaction } from '../model/card-request.ts';
import { directions } from '../model/transaction-type.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { currentTransactionIds, type KeyScope } from './recurring-keys.ts';
import { lifecycleOf } from './rules/lifecycle.ts';
import type { Transaction } from './rules/transaction.ts';
import { findAll } from './transactions.ts';

/** Past this, the list takes no more, and its sale can no longer be disputed. */
export const maxRefunds = 50;

/** The refunds that name a sale, as the ids of their lifecycles. What is left of each is read from the ledger. */
const refundLists = itemKind('refund-list', z.object({ ids: z.array(z.string()) }));
export const refundsRef = (saleId: string) => refundLists.at(`refunds#${saleId}`);

/** Lists a refund with the first of the `named` transactions that is a debit of its card. */
export async function noteRefundOf(unit: UnitOfWork, named: readonly Transaction[], cardId: string, refundId: string) {
  const sale = named.find(({ decision }) => decision?.cardId === cardId && directions[decision.type] === 'debit');
  const saleId = sale && lifecycleOf(sale)?.id;
  if (saleId === undefined) return;
  const { ids = [] } = (await unit.read(refundsRef(saleId))) ?? {};
  if (!ids.includes(refundId) && ids.length < maxRefunds) unit.put(refundsRef(saleId), { ids: [...ids, refundId] });
}

export async function noteRefund(scope: KeyScope, { refunds = [] }: CardTransaction, cardId: string, id: string) {
  const { unit, link } = scope;
  await noteRefundOf(unit, await findAll(unit, link, await currentTransactionIds(scope, refunds)), cardId, id);
}
