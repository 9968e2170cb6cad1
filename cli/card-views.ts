import type { CardRow } from '../shared/cards/card-file/card-row.ts';
import { maskPans } from '../shared/cards/card-file/pan.ts';
import { monthOf } from '../shared/cards/expiry-months.ts';
import type { Account } from '../shared/ledger/rules/account.ts';
import { findCurrency } from '../shared/model/currency.ts';
import { formatMajor } from '../shared/model/money.ts';
import type { showCard } from '../shared/operations/cards/card-status.ts';
import type { ShownCard } from '../shared/operations/cards/describe-card.ts';
import type { ValueOf } from '../shared/operations/operation.ts';

export const lettersOf = (currency: string) => findCurrency(currency)?.letters ?? currency;

export const accountView = ({ id, currency, ledgerMinor, availableMinor }: Account) => ({
  account: id,
  currency: lettersOf(currency),
  ledger: formatMajor({ minor: ledgerMinor, currency }),
  available: formatMajor({ minor: availableMinor, currency }),
});

/** Leaves out what a card or an account does not have. */
export const withoutEmpty = (view: object) =>
  Object.fromEntries(Object.entries(view).filter(([, value]) => value !== undefined));

export const labelledAccountView = (account: Account) => ({
  ...accountView(account),
  ...(account.name !== undefined && { name: account.name }),
  ...(account.memo !== undefined && { memo: account.memo }),
});

function savingsView(savings: Account) {
  const { account, ledger, available } = accountView(savings);
  return { savingsAccount: account, savingsLedger: ledger, savingsAvailable: available };
}

const ownView = (card: ShownCard) => ({
  id: card.id,
  lastFour: card.lastFour,
  status: card.status,
  product: card.product,
  expiry: monthOf(card.expiry),
  psn: card.sequence,
  serviceCode: card.serviceCode,
  hasPin: card.hasPin,
  wrongPins: card.wrongPins,
});

/** A card file does not say what type a card is. */
const issuedView = ({ isImported, type, isUsed, merchantId, name, memo, replaces, replacedBy }: ShownCard) =>
  withoutEmpty({ type: isImported ? undefined : type, used: isUsed, merchantId, name, memo, replaces, replacedBy });

export const listedCardView = (card: ShownCard) => ({
  ...ownView(card),
  type: card.type,
  ...issuedView(card),
  account: card.accountId,
});

export const cardView = (card: ValueOf<typeof showCard>) => ({
  ...ownView(card),
  ...issuedView(card),
  ...accountView(card.account),
  ...(card.savings && savingsView(card.savings)),
});

const balanceCell = (minor: bigint | undefined, currency: string) =>
  minor === undefined ? undefined : formatMajor({ minor, currency });

/** A row as it was read, without what would identify the card or its holder. Empty cells are left out. */
export const rowView = (row: CardRow) => ({
  pan: maskPans(row.pan),
  expiry: monthOf(row.expiry),
  currency: lettersOf(row.currency),
  balance: balanceCell(row.balanceMinor, row.currency),
  product: row.product,
  status: row.status,
  psn: row.sequence,
  serviceCode: row.serviceCode,
  account: row.account && maskPans(row.account),
  savingsAccount: row.savings?.account && maskPans(row.savings.account),
  savingsBalance: balanceCell(row.savings?.balanceMinor, row.currency),
  hasPin: row.pinValue !== undefined,
  hasAddress: row.postalCode !== undefined || row.street !== undefined,
});
