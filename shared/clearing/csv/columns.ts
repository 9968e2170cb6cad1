import { readPan } from '../../cards/card-file/pan.ts';
import { countryOf } from '../../dialects/engine/access/country.ts';
import { type Notation, readAmount } from '../../model/amount-cell.ts';
import { type Currency, findCurrency } from '../../model/currency.ts';
import { type Money, maxMinor } from '../../model/money.ts';
import { cellReader, isWrittenAsNumber, plainText } from '../../platform/csv/cells.ts';
import { CellError, quoted } from '../../platform/csv/fault.ts';
import { nameKey } from '../../platform/csv/header.ts';
import type { SheetRow } from '../../platform/csv/sheet.ts';
import type { ClearingRecord } from '../record.ts';
import { type DateOrder, readDate } from './date-cell.ts';

const amounts = ['amount', 'billing_amount', 'settlement_amount', 'interchange_earned', 'interchange_paid'] as const;

export const clearingColumns = {
  required: ['type', 'reference', 'pan', 'date', 'amount', 'currency', 'count'],
  optional: [
    ...(['approval_code', 'network_reference', 'reversal', 'more_follow', 'test'] as const),
    ...(['billing_amount', 'billing_currency', 'settlement_amount', 'settlement_currency'] as const),
    ...(['interchange_earned', 'interchange_paid'] as const),
    ...(['merchant_name', 'merchant_id', 'mcc', 'country'] as const),
  ],
  amounts,
} as const;

export type Column = (typeof clearingColumns)['required' | 'optional'][number];

/** What the whole file shows of how it writes amounts and dates. */
export interface Habits {
  readonly notation: Notation;
  readonly dateOrders: ReadonlySet<DateOrder>;
}

export const meanings: Readonly<Record<string, Pick<ClearingRecord, 'kind' | 'type'>>> = {
  purchase: { kind: 'presentment', type: 'purchase' },
  cash: { kind: 'presentment', type: 'cash' },
  cashback: { kind: 'presentment', type: 'cashback' },
  refund: { kind: 'presentment', type: 'refund' },
  'incoming-payment': { kind: 'presentment', type: 'incoming-payment' },
  'second-presentment': { kind: 'second-presentment', type: 'purchase' },
  'fee-paid': { kind: 'fee', type: 'debit-adjustment' },
  'fee-earned': { kind: 'fee', type: 'credit-adjustment' },
};

function readMeaning(text: string) {
  const found = Object.entries(meanings).find(([name]) => nameKey(name) === nameKey(text));
  if (!found) throw new CellError(`${quoted(text)} is not one of ${Object.keys(meanings).join(', ')}, trailer`);
  return { label: found[0], ...found[1] };
}

export function readYesOrNo(text: string): boolean {
  if (/^(?:y|yes|true|1)$/i.test(text)) return true;
  if (/^(?:n|no|false|0)$/i.test(text)) return false;
  throw new CellError(`${quoted(text)} is neither yes nor no`);
}

/** A spreadsheet drops the leading zeros of a code that it takes for a number. */
const withZeros = (text: string, width: number) => (/^\d+$/.test(text) ? text.padStart(width, '0') : text);

export const currencyIn = (text: string): Currency | undefined => findCurrency(withZeros(text, 3));

function readCurrency(text: string): Currency {
  const currency = currencyIn(text);
  if (!currency) throw new CellError(`${quoted(text)} is not an ISO 4217 currency`);
  return currency;
}

const maxCodeLength = 64;

export function readCode(text: string): string {
  if (isWrittenAsNumber(text)) throw new CellError('made a number by a spreadsheet: format the column as text');
  if (text.length > maxCodeLength) throw new CellError(`longer than ${maxCodeLength} characters`);
  return plainText(text);
}

function readCountry(text: string): string {
  const country = countryOf(withZeros(text, 3));
  if (!country) throw new CellError(`${quoted(text)} is not an ISO 3166-1 code`);
  return country;
}

function readMcc(text: string): string {
  if (!/^\d{1,4}$/.test(text)) throw new CellError(`${quoted(text)} is not a code of four digits`);
  return withZeros(text, 4);
}

export function readRow({ line, cell }: SheetRow<Column>, { notation, dateOrders }: Habits): ClearingRecord {
  const { required, optional } = cellReader(cell);
  const meaning = required('type', readMeaning);
  const ofCards = meaning.kind === 'fee' ? optional : required;
  const moneyIn = (column: Column) => {
    const currency = required(column, readCurrency);
    return (text: string): Money => {
      const minor = readAmount(text, currency, notation);
      if (minor > maxMinor) throw new CellError('the amount is too large');
      return { minor, currency: currency.code };
    };
  };
  const converted = (name: 'billing' | 'settlement') => {
    const money = cell(`${name}_amount`) ? required(`${name}_amount`, moneyIn(`${name}_currency`)) : undefined;
    return money?.minor ? money : undefined;
  };
  const [amount, settlement] = [required('amount', moneyIn('currency')), converted('settlement')];
  const inSettlement = moneyIn(settlement ? 'settlement_currency' : 'currency');
  const [earned, paid] = [optional('interchange_earned', inSettlement), optional('interchange_paid', inSettlement)];
  const net: Money = { ...(settlement ?? amount), minor: (earned?.minor ?? 0n) - (paid?.minor ?? 0n) };
  return {
    number: line,
    ...meaning,
    isReversal: optional('reversal', readYesOrNo) || undefined,
    pan: ofCards('pan', readPan),
    amount,
    billing: converted('billing'),
    settlement,
    interchange: net.minor === 0n ? undefined : net,
    reference: required('reference', readCode),
    networkReferences: optional('network_reference', (text) => [readCode(text)]),
    approvalCode: optional('approval_code', (text) => withZeros(readCode(text), 6)),
    date: ofCards('date', (text) => readDate(text, dateOrders)),
    hasMore: optional('more_follow', readYesOrNo) || undefined,
    acceptor: {
      entryMode: 'unknown',
      channel: 'pos',
      name: optional('merchant_name', (text) => plainText(text).slice(0, 99)),
      merchantId: optional('merchant_id', readCode),
      mcc: optional('mcc', readMcc),
      country: optional('country', readCountry),
    },
  };
}
