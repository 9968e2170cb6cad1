import * as z from 'zod';
import { outcomeCountsSchema } from '../../shared/clearing/files.ts';
import { matchedBySchema, suspenseCauseSchema } from '../../shared/clearing/results.ts';
import { decimalMarks } from '../../shared/model/amount-cell.ts';
import { clearingOutcomeSchema, recordKindSchema } from '../../shared/model/cleared.ts';
import { transactionTypeSchema } from '../../shared/model/transaction-type.ts';
import {
  listClearingFiles,
  listClearingRecords,
  type ShownFile,
  showClearingFile,
} from '../../shared/operations/clearing/files.ts';
import { importClearingFile } from '../../shared/operations/clearing/import-file.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { uploadedFile } from '../../shared/platform/file-source.ts';
import { route } from '../route.ts';
import { moneyView, pageQuery, pageView, timeText, toMoneyView, toPageView, toTimeText } from '../schemas.ts';

const totalView = z.object({
  kind: recordKindSchema,
  records: z.int(),
  settlement: moneyView.describe('What the issuer owes the network. Below zero if it is owed.'),
  interchange: moneyView.describe('What the issuer earns. Below zero if it pays.'),
});

const fileView = z
  .object({
    id: z.string(),
    link: z.string(),
    businessDay: z.iso.date(),
    networkFileId: z.string(),
    name: z.string(),
    format: z.enum(['ipm', 'csv']),
    test: z.boolean(),
    status: z.enum(['matching', 'posting', 'done']),
    records: z.int(),
    processed: z.int(),
    outcomes: outcomeCountsSchema,
    totals: z.array(totalView),
    receivedAt: timeText,
    doneAt: timeText.nullable(),
  })
  .meta({ id: 'ClearingFile' });

const toFileView = ({ day, fileFormat, isTest, totals, receivedAtMs, doneAtMs, ...file }: ShownFile) => ({
  ...file,
  businessDay: day,
  format: fileFormat,
  test: isTest,
  totals: totals.map(({ kind, records, currency, settlementMinor, interchangeMinor }) => ({
    kind,
    records,
    settlement: toMoneyView({ minor: settlementMinor, currency }),
    interchange: toMoneyView({ minor: interchangeMinor, currency }),
  })),
  receivedAt: toTimeText(receivedAtMs),
  doneAt: doneAtMs === undefined ? null : toTimeText(doneAtMs),
});

const recordView = z
  .object({
    position: z.int(),
    number: z.int().meta({ description: 'Its message number, or its line.' }),
    label: z.string(),
    kind: recordKindSchema,
    type: transactionTypeSchema.nullable(),
    reversal: z.boolean(),
    amount: moneyView.nullable(),
    reference: z.string().nullable(),
    lastFour: z.string().nullable(),
    cardId: z.string().nullable(),
    outcome: clearingOutcomeSchema,
    matchedBy: matchedBySchema.nullable(),
    cause: suspenseCauseSchema.nullable(),
    transactionId: z.string().nullable(),
    suspenseId: z.string().nullable(),
  })
  .meta({ id: 'ClearingRecord' });

const toRecordView = (record: ValueOf<typeof listClearingRecords>['data'][number]) => ({
  ...record,
  type: record.kind === 'other' ? null : record.type,
  reversal: record.isReversal ?? false,
  amount: record.amount ? toMoneyView(record.amount) : null,
  reference: record.reference ?? null,
  lastFour: record.lastFour ?? null,
  cardId: record.cardId ?? null,
  matchedBy: record.matchedBy ?? null,
  cause: record.cause ?? null,
  transactionId: record.lifecycleId ?? null,
  suspenseId: record.suspenseId ?? null,
});

const linkQuery = { link: z.string().max(100).optional() };

export const clearingRoutes = [
  route({
    method: 'post',
    path: '/v1/clearing-files',
    summary: 'Check a clearing file, and start to post it',
    access: 'admin',
    cardData: true,
    query: z.strictObject({
      ...linkQuery,
      name: z.string().max(200).default('upload'),
      decimalMark: z.enum(decimalMarks).optional(),
    }),
    upload: 'application/octet-stream',
    status: 201,
    response: z.object({
      files: z.array(z.object({ ...fileView.shape, repeated: z.boolean() })).describe('One for each logical file.'),
      warnings: z.array(z.string()),
    }),
    async run({ query, file }, perform) {
      const { files, warnings } = await perform(importClearingFile, { ...query, source: uploadedFile(file) });
      return { files: files.map((each) => ({ ...toFileView(each), repeated: !each.isNew })), warnings: [...warnings] };
    },
  }),
  route({
    method: 'get',
    path: '/v1/clearing-files',
    summary: 'List clearing files',
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, ...linkQuery, day: z.iso.date().optional() }),
    response: pageView(fileView),
    run: async ({ query }, perform) => toPageView(await perform(listClearingFiles, query), toFileView),
  }),
  route({
    method: 'get',
    path: '/v1/clearing-files/{id}',
    summary: "Show a clearing file's progress and totals",
    access: 'viewer',
    response: fileView,
    run: async ({ params }, perform) => toFileView(await perform(showClearingFile, params)),
  }),
  route({
    method: 'get',
    path: '/v1/clearing-files/{id}/records',
    summary: "List a clearing file's records in their order, with how each was matched",
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(recordView),
    run: async ({ params, query }, perform) =>
      toPageView(await perform(listClearingRecords, { ...params, ...query }), toRecordView),
  }),
];
