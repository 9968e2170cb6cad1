import { isDeepStrictEqual } from 'node:util';
import { stringify } from 'csv-stringify/sync';
import { findCurrency } from '../../model/currency.ts';
import { formatMajor, type Money } from '../../model/money.ts';
import { directions } from '../../model/transaction-type.ts';
import type { FileHeader } from '../clearing-file.ts';
import type { OutgoingRecord } from '../ipm/write-ipm.ts';
import { negated } from '../record.ts';
import { type Column, clearingColumns, meanings } from './columns.ts';

type Row = Partial<Record<Column, string>>;

const major = (money: Money | undefined) => money && formatMajor(money);
const letters = (money: Money | undefined) => money && findCurrency(money.currency)?.letters;
const exponentOf = (money: Money | undefined) => findCurrency(money?.currency ?? '')?.exponent ?? 0;

function rowOf(record: OutgoingRecord): Row {
  const { kind, type, amount, interchange, acceptor } = record;
  // An amount that only repeats the first is left out, so that whoever edits that one changes what is charged.
  const [billing, settlement] = [record.billing, record.settlement].map((each) =>
    isDeepStrictEqual(each, amount) ? undefined : each,
  );
  const ofKind = Object.entries(meanings).filter(([, each]) => each.kind === kind);
  const [name] =
    ofKind.find(([, each]) => each.type === type) ??
    ofKind.find(([, each]) => directions[each.type] === directions[type]) ??
    [];
  const isPaid = interchange !== undefined && interchange.minor < 0n;
  return {
    type: name,
    reference: record.reference,
    pan: record.pan,
    date: record.date,
    amount: major(amount),
    currency: letters(amount),
    approval_code: record.approvalCode,
    network_reference: record.networkReferences?.[0],
    reversal: record.isReversal ? 'yes' : undefined,
    more_follow: record.hasMore ? 'yes' : undefined,
    billing_amount: major(billing),
    billing_currency: letters(billing),
    settlement_amount: major(settlement),
    settlement_currency: letters(settlement),
    interchange_earned: isPaid ? undefined : major(interchange),
    interchange_paid: isPaid ? major(negated(interchange)) : undefined,
    merchant_name: acceptor.name,
    merchant_id: acceptor.merchantId,
    mcc: acceptor.mcc,
    country: acceptor.country,
  };
}

export function writeCsv({ networkFileId, isTest }: FileHeader, records: readonly OutgoingRecord[]): string {
  const amounts = records.flatMap(({ amount }) => amount ?? []);
  const [finest] = amounts.toSorted((a, b) => exponentOf(b) - exponentOf(a));
  const minor = amounts.reduce(
    (sum, each) => sum + each.minor * 10n ** BigInt(exponentOf(finest) - exponentOf(each)),
    0n,
  );
  const trailer: Row = {
    type: 'trailer',
    reference: networkFileId,
    amount: major(finest && { ...finest, minor }) ?? '0',
    count: `${records.length}`,
    test: isTest ? 'yes' : undefined,
  };
  const columns = [...clearingColumns.required, ...clearingColumns.optional];
  return stringify([...records.map(rowOf), trailer], { header: true, columns, escape_formulas: true });
}
