import { countryOf } from '../../dialects/engine/access/country.ts';
import type { IsoMessage } from '../../iso8583/message.ts';
import type { Acceptor } from '../../model/acceptor.ts';
import { findCurrency } from '../../model/currency.ts';
import type { Money } from '../../model/money.ts';
import type { TransactionType } from '../../model/transaction-type.ts';
import { isDate } from '../../platform/dates.ts';
import type { ClearingRecord } from '../record.ts';
import * as codes from './codes.ts';
import { MessageFault } from './framing.ts';
import { type PrivateData, tags } from './private-data.ts';

type Fields = IsoMessage['fields'];

export const labelOf = ({ mti, fields }: IsoMessage): string => `${mti}/${fields[24] ?? '---'}`;

const textOf = (value: string | undefined) => value?.trim() || undefined;

function needed(fields: Fields, field: number): string {
  const value = fields[field];
  if (!value) throw new MessageFault(`DE ${field} is missing`);
  return value;
}

/** A network may count a currency in other minor units than ISO 4217 does, and then says so in PDS 0148. */
function moneyOf(digits: string, code: string, data: PrivateData): Money {
  const currency = findCurrency(code);
  if (!currency) throw new MessageFault(`${code} is not an ISO 4217 currency`);
  const stated = data[tags.exponents]?.match(/\d{4}/g)?.find((each) => each.startsWith(code));
  const unit = 10n ** BigInt(stated?.at(-1) ?? currency.exponent);
  const scaled = BigInt(digits) * 10n ** BigInt(currency.exponent);
  if (scaled % unit !== 0n) throw new MessageFault(`an amount has more decimals than ${currency.letters} has`);
  return { minor: scaled / unit, currency: code };
}

/** Adds up the fees that the network settles, in the currency of reconciliation. */
function interchangeOf(data: PrivateData): Money | undefined {
  const text = data[tags.fees] ?? '';
  if (!/^(?:\d\d[12]9\d{32})*$/.test(text)) throw new MessageFault('PDS 0146 is not a run of fees');
  let sum: Money | undefined;
  for (const fee of text.match(/.{36}/g) ?? []) {
    if (fee.slice(4, 6) === '00') continue;
    const { minor, currency } = moneyOf(fee.slice(24), fee.slice(21, 24), data);
    if (sum && sum.currency !== currency) throw new MessageFault('PDS 0146 settles fees in two currencies');
    sum = { minor: (sum?.minor ?? 0n) + (fee.slice(2, 4) === codes.issuerEarns ? minor : -minor), currency };
  }
  return sum;
}

function typeOf(fields: Fields): TransactionType {
  const code = needed(fields, 3).slice(0, 2);
  if (code >= '30') throw new MessageFault(`processing code ${code} is neither a debit nor a credit`);
  return codes.types.get(code) ?? (code < '20' ? 'purchase' : 'refund');
}

function dateOf(text: string | undefined): string | undefined {
  if (!text || /^[0 ]+$/.test(text)) return undefined;
  const date = `20${text.slice(0, 2)}-${text.slice(2, 4)}-${text.slice(4, 6)}`;
  if (!isDate(date)) throw new MessageFault('DE 12 does not start with a date as YYMMDD');
  return date;
}

function acceptorOf(fields: Fields): Acceptor {
  const entryMode = codes.entryModes[fields[22]?.[6] ?? ''] ?? 'unknown';
  const [name, , , region] = fields[43]?.split('\\') ?? [];
  const remote = entryMode === 'e-commerce' ? 'e-commerce' : 'pos';
  return {
    entryMode,
    channel: fields[3]?.startsWith('01') ? 'atm' : remote,
    mcc: textOf(fields[26]),
    merchantId: textOf(fields[42]),
    terminalId: textOf(fields[41]),
    name: textOf(name),
    country: countryOf(region?.trimEnd().slice(-3) ?? ''),
    acquirerId: textOf(fields[32]),
  };
}

/** The link identifier, the trace id, and the trace id without its date, which is the Banknet reference. */
function networkReferencesOf(fields: Fields): string[] | undefined {
  const traceId = fields[63]?.slice(-15).trim();
  const linkId = /^001022(.{22})/.exec(fields[105] ?? '')?.[1];
  const forms = [linkId, traceId, traceId?.slice(0, 9)].flatMap((form) => (form && /[^0 ]/.test(form) ? form : []));
  return forms.length > 0 ? [...new Set(forms)] : undefined;
}

export function readRecord(message: IsoMessage, data: PrivateData): ClearingRecord {
  const { mti, fields } = message;
  const label = labelOf(message);
  const base = { number: Number(fields[71]), label, acceptor: acceptorOf(fields), reference: textOf(fields[31]) };
  const meaning = mti === '1740' ? { kind: 'fee' as const } : codes.meanings[label];
  if (!meaning) {
    // Money that we do not understand must not pass as a note.
    if (mti !== '1644' && Number(fields[4] ?? 0) > 0) throw new MessageFault(`${label} is not a message that we know`);
    const needsAttention = !codes.routineLabels.includes(label) || undefined;
    return { ...base, kind: 'other', type: 'purchase', reasonCode: textOf(fields[25]), needsAttention };
  }
  const amountIn = (field: number) => moneyOf(needed(fields, field), needed(fields, field + 45), data);
  const converted = (field: number) => (Number(fields[field] ?? 0) > 0 ? amountIn(field) : undefined);
  const repeated: Record<string, string> = {};
  for (const field of codes.repeatedFields) if (fields[field] !== undefined) repeated[field] = fields[field];
  return {
    ...base,
    ...meaning,
    isReversal: [tags.reversal, tags.fileReversal].some((tag) => data[tag]?.startsWith('R')) || undefined,
    type: typeOf(fields),
    pan: meaning.kind === 'fee' ? textOf(fields[2]) : needed(fields, 2),
    amount: amountIn(4),
    settlement: converted(5),
    billing: converted(6),
    interchange: interchangeOf(data),
    networkReferences: networkReferencesOf(fields),
    approvalCode: textOf(fields[38]),
    rrn: textOf(fields[37]),
    date: dateOf(fields[12]),
    hasMore: fields[25] === codes.morePresentments || undefined,
    reasonCode: textOf(fields[25]),
    issuerReference: textOf(fields[95]),
    fields: repeated,
  };
}
