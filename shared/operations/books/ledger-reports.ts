import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { dailyJournal, exportFormatSchema, trialBalanceOf } from '../../books/journal-export.ts';
import {
  advanceReport,
  type LedgerReport,
  readReportDays,
  reportRef,
  reportRegister,
} from '../../books/ledger-reports.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, notFound } from '../../platform/refusal.ts';
import { readItem } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { pageInput } from '../paging.ts';
import { registerPage } from '../register-page.ts';
import { expectMigrated, inOrder, periodInput } from './period.ts';

/** A part of a trial balance would mislead, so there is none until all has been read. */
function showReport({ id, from, to, createdAtMs, doneAtMs, entries, balances }: LedgerReport) {
  const isDone = doneAtMs !== undefined;
  const status = isDone ? ('done' as const) : ('running' as const);
  return { id, from, to, status, createdAtMs, entries, trialBalance: isDone ? trialBalanceOf(balances) : undefined };
}
export type ShownReport = ReturnType<typeof showReport>;

async function findReport(table: Table, id: string): Promise<LedgerReport> {
  const report = await readItem(table, reportRef(id));
  if (!report) throw notFound('ledger-report-not-found', 'no ledger report has that id');
  return report;
}

/** Enough for a small host's report to be done at once. */
const firstStretch = { ms: 1_500, strides: 2_000 };

/** Starts a report, which the `clearing` function finishes. */
export const startLedgerReport = operation(inOrder(periodInput), async (ports, by, period) => {
  await expectMigrated(ports);
  const id = await transact(ports.table, async (unit) => {
    const id = randomBytes(18).toString('base64url');
    unit.put(reportRef(id), { id, ...period, createdAtMs: by.atMs, entries: 0, balances: [] });
    reportRegister.add(unit, [id], by.atMs);
    writeAuditRecord(unit, { ...by, action: 'books report', subject: id });
    return id;
  });
  await advanceReport(ports, id, { untilMs: ports.now() + firstStretch.ms, strides: firstStretch.strides });
  return showReport(await findReport(ports.table, id));
});

const idInput = z.strictObject({ id: z.string() });

export const getLedgerReport = operation(idInput, async ({ table }, _by, { id }) =>
  showReport(await findReport(table, id)),
);

export const listLedgerReports = operation(z.strictObject(pageInput), async ({ table }, _by, page) => {
  const { data, nextCursor } = await registerPage(table, reportRegister, page, reportRef);
  return { data: data.map(showReport), nextCursor };
});

/** A finished report's journal, with one voucher for each day. */
export const exportLedgerReport = operation(
  idInput.extend({ format: exportFormatSchema.default('csv') }),
  async ({ table }, _by, { id, format }) => {
    const { doneAtMs } = await findReport(table, id);
    if (doneAtMs === undefined) throw conflict('ledger-report-running', 'the report is still being built');
    return dailyJournal(await readReportDays(table, id), format);
  },
);
