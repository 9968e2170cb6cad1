import { stringify } from 'csv-stringify/sync';
import { findCurrency } from '../model/currency.ts';
import { formatMajor } from '../model/money.ts';
import { grossLines } from '../model/settlement-line.ts';
import type { Settlement } from './settlement.ts';

type Row = readonly [line: string, online: bigint, files: bigint, adjusted: bigint, total: bigint];

/** The lines, with a row for the gross and one for the net. */
export function settlementRows({ lines }: Settlement['currencies'][number]): Row[] {
  const rows = lines.map(
    (each): Row => [each.line, each.onlineMinor, each.filesMinor, each.adjustedMinor, each.totalMinor],
  );
  const summed = (name: string, of: readonly Row[]) =>
    of.reduce<Row>((a, b) => [name, a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]], [name, 0n, 0n, 0n, 0n]);
  const gross = rows.slice(0, grossLines.length);
  return [...gross, summed('gross', gross), ...rows.slice(gross.length), summed('net', rows)];
}

/** After a day's lines come three for each file: its own total, what has been posted of it, and the difference. */
export function settlementCsv(settlements: readonly Settlement[]): string {
  const rows = settlements.flatMap(({ link, day, currencies, files }) => {
    const start = (currency: string) => [link, day, findCurrency(currency)?.letters ?? currency];
    const major = (currency: string, minor: bigint) => formatMajor({ currency, minor });
    const ofLines = currencies.flatMap((each) =>
      settlementRows(each).map(([line, ...minors]) => [
        ...[...start(each.currency), line, ...minors.map((minor) => major(each.currency, minor)), ''],
      ]),
    );
    const ofFiles = files.flatMap(({ id, totals }) =>
      totals.flatMap(({ currency, fileMinor, postedMinor, differenceMinor }) =>
        Object.entries({ 'file-total': fileMinor, 'file-posted': postedMinor, 'file-difference': differenceMinor }).map(
          ([line, minor]) => [...start(currency), line, '', major(currency, minor), '', '', id],
        ),
      ),
    );
    return [...ofLines, ...ofFiles];
  });
  return stringify([
    ['link', 'business_day', 'currency', 'line', 'online', 'files', 'adjusted', 'total', 'file_id'],
    ...rows,
  ]);
}
