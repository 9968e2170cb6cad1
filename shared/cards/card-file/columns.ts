import type { Product } from '../../config/product.ts';
import { shownNames, storedName } from '../../config/stored-names.ts';
import { type Notation, readAmount } from '../../model/amount-cell.ts';
import { type Currency, findCurrency } from '../../model/currency.ts';
import { type CardStatus, cardStatusSchema } from '../../model/service-request.ts';
import { cellReader, isScientific } from '../../platform/csv/cells.ts';
import { CellError, quoted } from '../../platform/csv/fault.ts';
import type { SheetRow } from '../../platform/csv/sheet.ts';
import type { CardRow } from './card-row.ts';
import { readExpiry } from './expiry.ts';
import { readPan } from './pan.ts';
import { productByPrefix } from './product-by-prefix.ts';

export const cardColumns = {
  required: ['pan', 'expiry', 'currency'],
  optional: [
    'balance',
    'status',
    'psn',
    'service_code',
    'pvv',
    'pin_offset',
    'account',
    'savings_account',
    'savings_balance',
    'product',
    'postal_code',
    'street',
  ],
  added: ['savings_account', 'savings_balance'],
  amounts: ['balance', 'savings_balance'],
} as const;
type Column = (typeof cardColumns)[keyof typeof cardColumns][number];

export type Products = Readonly<
  Record<string, Pick<Product, 'panPrefixes' | 'shownAs' | 'retired'> & { pin?: { method: PinMethod } }>
>;
type PinMethod = NonNullable<Product['pin']>['method'];

const pinColumns = { pvv: 'pvv', 'ibm-3624': 'pin_offset' } as const satisfies Record<PinMethod, Column>;

const maxAccountLength = 64;

function refuse(cause: string): never {
  throw new CellError(cause);
}

/** Puts back the leading zeros that a spreadsheet dropped. The value is never quoted, as it may check a PIN. */
const digits = (pattern: RegExp, width: number, expected: string) => (text: string) =>
  (pattern.exec(text)?.[1] ?? refuse(`expected ${expected}`)).padStart(width, '0');

const readSequence = digits(/^0?(\d\d?)$/, 2, 'a number from 00 to 99');
const readServiceCode = digits(/^(\d{3})$/, 3, '3 digits');
const readPvv = digits(/^(\d{1,4})$/, 4, '4 digits');
const readPinOffset = digits(/^(\d{1,12})$/, 4, '4 to 12 digits');

const readCurrency = (text: string): Currency =>
  findCurrency(text.padStart(3, '0')) ?? refuse(`${quoted(text)} is not an ISO 4217 code, such as USD or 840`);

const readStatus = (text: string): CardStatus =>
  cardStatusSchema.safeParse(text.toLowerCase()).data ??
  refuse(`${quoted(text)} is not one of ${cardStatusSchema.options.join(', ')}`);

function readAccount(text: string, pan: string): string {
  if (text.replace(/\D/g, '').includes(pan)) refuse('holds the card number, which would be stored in clear');
  if (isScientific(text)) refuse('rounded by a spreadsheet: format the column as text and enter the numbers again');
  if (text.includes('\ufffd')) refuse('holds a damaged character: correct it and save the file as UTF-8');
  if (text.length > maxAccountLength) refuse(`longer than ${maxAccountLength} characters`);
  return text.replace(/\s+/g, ' ');
}

const readPostalCode = (text: string): string =>
  /^[a-z\d][a-z\d -]{0,15}$/i.test(text)
    ? text
    : refuse('expected up to 16 letters A to Z, digits, spaces and hyphens');

function readProduct(text: string, products: Products): string {
  const name = storedName(products, text.toLowerCase().replace(/[\s_]+/g, '-'));
  if (Object.hasOwn(products, name)) return name;
  return refuse(`${quoted(text)} is not a product of this host (${shownNames(products).join(', ') || 'it has none'})`);
}

/** Throws a `CellError` for the row's first bad cell. */
export function readCard({ cell }: SheetRow<Column>, products: Products, notation: Notation): CardRow {
  const { required, optional } = cellReader(cell);
  const pan = required('pan', readPan);
  const expiry = required('expiry', readExpiry);
  const currency = required('currency', readCurrency);
  const account = optional('account', (text) => readAccount(text, pan));
  const amountIn = (column: Column) => optional(column, (text) => readAmount(text, currency, notation));
  const savings = {
    account: optional('savings_account', (text) => readAccount(text, pan)),
    balanceMinor: amountIn('savings_balance'),
  };
  if (account && savings.account === account) refuse("savings_account: that is the card's checking account");
  if (cell('pvv') && cell('pin_offset')) refuse('pvv and pin_offset: a card has one or the other');
  const product =
    optional('product', (text) => readProduct(text, products)) ??
    productByPrefix(pan, products) ??
    refuse("product: none is named, and the card number starts with no product's prefix");
  const pinValue = optional('pvv', readPvv) ?? optional('pin_offset', readPinOffset);
  const method = products[product]?.pin?.method;
  if (pinValue && method && !cell(pinColumns[method])) {
    refuse(`${pinColumns[method]}: empty, and the product ${product} checks PINs by this column, not by the other`);
  }
  return {
    pan,
    expiry,
    currency: currency.code,
    balanceMinor: amountIn('balance'),
    account,
    ...((savings.account !== undefined || savings.balanceMinor !== undefined) && { savings }),
    product,
    productIsRetired: products[product]?.retired,
    status: optional('status', readStatus),
    sequence: optional('psn', readSequence),
    serviceCode: optional('service_code', readServiceCode),
    pinValue,
    postalCode: optional('postal_code', readPostalCode),
    street: cell('street') || undefined,
  };
}
