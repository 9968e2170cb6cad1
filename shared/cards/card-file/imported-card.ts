import type { CardStatus } from '../../model/service-request.ts';
import type { Card } from '../card.ts';
import { statusGiven } from '../status.ts';
import type { CardRow } from './card-row.ts';
import { savingsIdOf } from './savings-account.ts';

function newCard(id: string, { pan, account = id, product, expiry }: CardRow): Card {
  const defaults = { status: 'active', sequence: '00', serviceCode: '201' } as const;
  const unused = { imported: { status: defaults.status }, wrongPins: 0, spends: [] };
  return { id, lastFour: pan.slice(-4), accountId: account, product, expiry, ...defaults, ...unused };
}

function statusAfter(card: Card, inFile: CardStatus): Card['status'] {
  const { status, imported } = card;
  if (inFile === imported.status) return status;
  const stoppedByOthers = status !== 'active' && status !== 'inactive' && status !== imported.status;
  return stoppedByOthers && (inFile === 'active' || inFile === 'blocked') ? status : statusGiven(card, inFile);
}

/** The card as a row leaves it. Status and PIN value follow the file only where the file itself has changed. */
export function importedCard(id: string, row: CardRow, address: Card['address'], card = newCard(id, row)): Card {
  const { status = card.imported.status, pinValue = card.imported.pinValue } = row;
  const savingsAccountId = savingsIdOf(row, id, card);
  const plastic = card.isRenewed && row.expiry < card.expiry ? card : row;
  return {
    ...card,
    ...(savingsAccountId !== undefined && { savingsAccountId }),
    product: row.product,
    expiry: plastic.expiry,
    sequence: plastic.sequence ?? card.sequence,
    serviceCode: row.serviceCode ?? card.serviceCode,
    status: statusAfter(card, status),
    pinValue: pinValue === card.imported.pinValue ? card.pinValue : pinValue,
    address: address?.postalCode || address?.street ? { ...card.address, ...address } : card.address,
    imported: { status, pinValue },
  };
}
