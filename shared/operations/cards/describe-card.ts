import type { Card } from '../../cards/card.ts';
import type { Config } from '../../config/config.ts';
import { shownName } from '../../config/stored-names.ts';
import { isUsed, lockedMerchantOf } from '../../ledger/rules/card-use.ts';

/** A stored card also holds its encrypted number, its PIN verification value and any new PIN, which this leaves out. */
export function describeCard({ products }: Config, card: Card) {
  const { id, lastFour, accountId, savingsAccountId, status, expiry, sequence, serviceCode, wrongPins } = card;
  const { type = 'physical', name, memo, replaces, replacedBy, createdAtMs } = card;
  return {
    ...{ id, lastFour, accountId, savingsAccountId, status, expiry, sequence, serviceCode, wrongPins },
    ...{ type, name, memo, replaces, replacedBy, createdAtMs },
    product: shownName(products, card.product),
    isImported: card.type === undefined,
    hasPin: card.pinValue !== undefined,
    isPinBlocked: wrongPins >= (products[card.product]?.pinTries ?? Number.POSITIVE_INFINITY),
    isUsed: type === 'single-use' ? isUsed(card) : undefined,
    merchantId: lockedMerchantOf(card)?.id,
  };
}

export type ShownCard = ReturnType<typeof describeCard>;
