import * as z from 'zod';
import { exportFormatSchema } from '../../shared/books/journal-export.ts';
import { settlementCsv } from '../../shared/books/settlement-csv.ts';
import { bookSchema } from '../../shared/ledger/legs/leg.ts';
import { toJson } from '../../shared/model/money.ts';
import { settlementLineSchema } from '../../shared/model/settlement-line.ts';
import {
  cancelLedgerReport,
  exportLedgerReport,
  listLedgerReports,
  type ShownReport,
  showLedgerReport,
  startLedgerReport,
} from '../../shared/operations/books/ledger-reports.ts';
import { periodInput } from '../../shared/operations/books/period.ts';
import { showSettlement } from '../../shared/operations/books/settlement.ts';
import { jobRoutes, jobShape, toJobView } from '../job-routes.ts';
import { route } from '../route.ts';
import { currencyText, minorText } from '../schemas.ts';

/** Every amount of these views is in minor units, which JSON writes as text. */
const asView = <View extends z.ZodType>(view: View, value: unknown): z.output<View> =>
  view.parse(JSON.parse(toJson(value)));

const lineView = z.object({
  line: settlementLineSchema,
  ...{ onlineMinor: minorText, filesMinor: minorText, adjustedMinor: minorText, totalMinor: minorText },
});

const fileTotalView = z.object({
  currency: currencyText,
  ...{ fileMinor: minorText, postedMinor: minorText, differenceMinor: minorText, suspenseMinor: minorText },
});

const settlementView = z
  .object({
    link: z.string(),
    day: z.iso.date(),
    open: z.boolean(),
    currencies: z.array(
      z.object({ currency: currencyText, lines: z.array(lineView), grossMinor: minorText, netMinor: minorText }),
    ),
    files: z.array(
      z.object({
        ...{ id: z.string(), name: z.string(), networkFileId: z.string(), status: z.string() },
        ...{ records: z.int(), processed: z.int(), totals: z.array(fileTotalView) },
      }),
    ),
  })
  .meta({ id: 'Settlement', description: 'An amount is above zero if it is owed to the network.' });

const sides = { debitMinor: minorText, creditMinor: minorText };
const accountView = z.object({ account: z.string(), book: bookSchema, name: z.string().optional(), ...sides });

const reportView = z
  .object({
    ...jobShape,
    ...periodInput.shape,
    entries: z.int(),
    trialBalance: z.array(z.object({ currency: currencyText, accounts: z.array(accountView), ...sides })).nullable(),
  })
  .meta({ id: 'LedgerReport' });

const toReportView = (shown: ShownReport) => asView(reportView, { ...shown, ...toJobView(shown) });

const reading = { method: 'get', access: 'viewer' } as const;

export const bookRoutes = [
  route({
    ...reading,
    path: '/v1/settlements',
    summary: 'Show what a business day leaves owed to or by each network',
    query: showSettlement.input,
    response: z.object({ data: z.array(settlementView) }),
    run: async ({ query }, perform) => ({
      data: asView(z.array(settlementView), await perform(showSettlement, query)),
    }),
  }),
  route({
    ...reading,
    path: '/v1/settlements/csv',
    summary: "Give a business day's settlement as CSV",
    query: showSettlement.input,
    download: 'text/csv',
    response: z.string(),
    run: async ({ query }, perform) => settlementCsv(await perform(showSettlement, query)),
  }),
  route({
    method: 'post',
    path: '/v1/ledger-reports',
    summary: "Start on a period's trial balance and journal",
    access: 'admin',
    body: periodInput,
    status: 201,
    response: reportView,
    run: async ({ body }, perform) => toReportView(await perform(startLedgerReport, body)),
  }),
  ...jobRoutes(
    'ledger-reports',
    'ledger report',
    { list: listLedgerReports, show: showLedgerReport, cancel: cancelLedgerReport },
    reportView,
    toReportView,
  ),
  route({
    ...reading,
    path: '/v1/ledger-reports/{id}/journal',
    summary: "Give a finished report's journal, summed by day, for an accounting system",
    query: z.strictObject({ format: exportFormatSchema.default('csv') }),
    download: 'text/plain',
    response: z.string(),
    run: ({ params, query }, perform) => perform(exportLedgerReport, { ...params, ...query }),
  }),
];
