import { formatMoney } from '../shared/model/money.ts';
import type { ShownFile } from '../shared/operations/clearing/files.ts';
import { aligned, labelled } from './report.ts';

/** Above zero, the issuer owes the settlement and earns the interchange. */
export function totalsText(totals: ShownFile['totals']): string {
  const rows = totals.map(({ kind, currency, records, settlementMinor, interchangeMinor }) => [
    kind,
    `${records}`,
    ...[settlementMinor, interchangeMinor].map((minor) => formatMoney({ minor, currency })),
  ]);
  return rows.length === 0 ? '' : aligned([['kind', 'records', 'owed to network', 'interchange earned'], ...rows]);
}

export function describeFile({ id, name, link, day, status, processed, records, outcomes, totals }: ShownFile): string {
  const about = labelled({ id, name, link, day, status, records: `${processed} of ${records}`, ...outcomes });
  return `${about}\n\n${totalsText(totals)}`.trimEnd();
}
