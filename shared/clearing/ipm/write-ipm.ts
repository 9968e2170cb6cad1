import { iso31661Alpha2ToAlpha3 } from 'iso-3166/1-a2-to-1-a3.js';
import type { IsoMessage } from '../../iso8583/message.ts';
import type { Acceptor } from '../../model/acceptor.ts';
import { findCurrency } from '../../model/currency.ts';
import type { Money } from '../../model/money.ts';
import { directions } from '../../model/transaction-type.ts';
import type { FileHeader } from '../clearing-file.ts';
import type { ClearingRecord } from '../record.ts';
import * as codes from './codes.ts';
import { frame } from './framing.ts';
import { tags, writePrivateData } from './private-data.ts';
import { type IpmEncoding, ipmCodec } from './wire.ts';

/** The writer numbers the records, and labels them by their kind. */
export type OutgoingRecord = Omit<ClearingRecord, 'number' | 'label'>;
type Records = AsyncIterable<OutgoingRecord> | Iterable<OutgoingRecord>;

export interface IpmLayout {
  readonly encoding: IpmEncoding;
  readonly blocked: boolean;
}

const digits = (value: bigint | number, width: number) => `${value}`.padStart(width, '0');

/** A type of three digits, the date, a processor of up to eleven digits and a sequence number of up to five. */
export const ipmFileId = (type: string, date: string, processor: string, sequence: number): string =>
  `${type}${date.replaceAll('-', '').slice(2)}${processor.padStart(11, '0')}${digits(sequence, 5)}`;

function feeText({ minor, currency }: Money): string {
  const amount = `${currency}${digits(minor < 0n ? -minor : minor, 12)}`;
  return `00${minor < 0n ? codes.issuerPays : codes.issuerEarns}01${amount}${amount}`;
}

function nameAndLocation({ name, country }: Acceptor): string | undefined {
  const shown = name?.replace(/[^ -[\]-~\xa0-\xff]/g, ' ').slice(0, 22);
  return shown && `${shown}\\\\\\${' '.repeat(13)}${iso31661Alpha2ToAlpha3[country ?? ''] ?? '   '}`;
}

function processingCode({ type }: OutgoingRecord): string {
  const known = [...codes.types].find(([, each]) => each === type)?.[0];
  return `${known ?? (directions[type] === 'credit' ? '20' : '00')}0000`;
}

function messageOf(label: string, given: Readonly<Record<number, string | undefined>>): IsoMessage {
  const fields: IsoMessage['fields'] = { 24: label.slice(5) };
  for (const [field, value] of Object.entries(given)) if (value) fields[Number(field)] = value;
  return { mti: label.slice(0, 4), fields };
}

function recordMessage(record: OutgoingRecord, number: number): IsoMessage {
  const { kind, amount, settlement, billing, interchange, acceptor } = record;
  const fits = Object.entries(codes.meanings).filter(([, meaning]) => meaning.kind === kind);
  const [label] = fits.find(([, { isPartial }]) => !isPartial === !record.isPartial) ?? fits[0] ?? [];
  if (!label) throw new Error(`a record of the kind ${kind} cannot be written`);
  const currencies = new Set([amount, settlement, billing, interchange].flatMap((each) => each?.currency ?? []));
  const entryMode = Object.keys(codes.entryModes).find((code) => codes.entryModes[code] === acceptor.entryMode);
  const traceId = record.networkReferences?.find(({ length }) => length <= 15);
  return messageOf(label, {
    3: processingCode(record),
    12: record.date && `${record.date.replaceAll('-', '').slice(2)}000000`,
    22: `999999${entryMode ?? '0'}99999`,
    26: acceptor.mcc,
    31: record.reference,
    32: acceptor.acquirerId,
    37: record.rrn?.slice(0, 12),
    38: record.approvalCode?.slice(0, 6),
    41: acceptor.terminalId?.slice(0, 8),
    42: acceptor.merchantId?.slice(0, 15),
    43: nameAndLocation(acceptor),
    63: traceId && ` ${traceId.padEnd(15)}`,
    ...record.fields,
    2: record.pan,
    4: amount && digits(amount.minor, 12),
    5: settlement && digits(settlement.minor, 12),
    6: billing && digits(billing.minor, 12),
    25: record.hasMore ? codes.morePresentments : record.reasonCode,
    48: writePrivateData({
      [tags.reversal]: record.isReversal ? 'R' : undefined,
      [tags.fees]: interchange && feeText(interchange),
      [tags.exponents]: [...currencies].map((code) => `${code}${findCurrency(code)?.exponent ?? 0}`).join(''),
    }),
    49: amount?.currency,
    50: settlement?.currency,
    51: billing?.currency,
    71: digits(number, 8),
    95: record.issuerReference,
  });
}

async function* messagesOf({ networkFileId, isTest }: FileHeader, records: Records): AsyncIterable<IsoMessage> {
  const named = { [tags.fileId]: networkFileId };
  let [number, checksum] = [1, 0n];
  const mode = { [tags.mode]: isTest ? 'T' : 'P' };
  yield messageOf(codes.headerLabel, { 48: writePrivateData({ ...named, ...mode }), 71: digits(number, 8) });
  for await (const record of records) {
    checksum += record.amount?.minor ?? 0n;
    yield recordMessage(record, ++number);
  }
  const last = digits(number + 1, 8);
  const totals = { [tags.checksum]: digits(checksum % 10n ** 16n, 16), [tags.messageCount]: last };
  yield messageOf(codes.trailerLabel, { 48: writePrivateData({ ...named, ...totals }), 71: last });
}

/** The bytes of one logical file, with its header and trailer. */
export function writeIpm(header: FileHeader, records: Records, layout: IpmLayout): AsyncIterable<Buffer> {
  const codec = ipmCodec(layout.encoding);
  async function* packed(): AsyncIterable<Buffer> {
    for await (const message of messagesOf(header, records)) yield codec.pack(message);
  }
  return frame(packed(), layout.blocked);
}
