import type { Product } from '../../config/product.ts';
import type { CardTransaction } from '../../model/card-request.ts';
import { least, prorate } from '../../model/money.ts';
import { directions } from '../../model/transaction-type.ts';
import { dayMs } from '../../platform/dates.ts';
import type { Amounts, Terms } from './transaction.ts';

/** The terms of a credit of which a part is held, as an uncleared cheque is. Nothing for any other request. */
export function depositHoldOf(
  request: CardTransaction,
  amounts: Amounts,
  product: Product,
  nowMs: number,
): Pick<Terms, 'depositHoldMinor' | 'expiresAtMs'> {
  if (request.kind !== 'authorization' || request.posting !== 'post' || directions[request.type] !== 'credit')
    return {};
  if (!request.depositHoldMinor) return {};
  return {
    depositHoldMinor: prorate(
      amounts.billed,
      least(request.depositHoldMinor, amounts.transaction),
      amounts.transaction,
    ),
    expiresAtMs: nowMs + Math.round(product.holds.days * dayMs),
  };
}
