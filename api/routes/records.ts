import * as z from 'zod';
import { keyAlgorithmSchema, keyUsageSchema } from '../../shared/hsm/keys.ts';
import { listChanges } from '../../shared/operations/audit-records/list-changes.ts';
import { dismissExceptionItem, listExceptionItems } from '../../shared/operations/exception-items/exception-items.ts';
import { listKeys } from '../../shared/operations/keys/keys.ts';
import { showMigration } from '../../shared/operations/migration/migrate.ts';
import { catalogue } from '../../shared/platform/log/catalogue.ts';
import { route } from '../route.ts';
import {
  migratedPageView,
  pageOfAll,
  pageQuery,
  pageView,
  timeText,
  toPageView,
  toTimeOrNull,
  toTimeText,
} from '../schemas.ts';

const auditRecordView = z
  .object({
    id: z.string(),
    at: timeText,
    actor: z.string(),
    action: z.string(),
    subject: z.string(),
    detail: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
  })
  .meta({ id: 'AuditRecord' });

const exceptionItemView = z
  .object({
    id: z.string(),
    link: z.string(),
    at: timeText,
    topic: z.string(),
    detail: z.string().optional(),
    message: z.object({ mti: z.string(), fields: z.record(z.string(), z.string()) }).meta({ description: 'Masked.' }),
    settledAt: timeText.nullable(),
  })
  .meta({ id: 'ExceptionItem' });

const keyVersionView = z.object({
  version: z.int(),
  algorithm: keyAlgorithmSchema,
  lengthBytes: z.int(),
  checkValue: z.string(),
  createdAt: timeText,
  honouredUntil: timeText.nullable(),
});

const keyView = z
  .object({ name: z.string(), usage: keyUsageSchema, versions: z.array(keyVersionView) })
  .meta({ id: 'PaymentKey' });

const logEventView = z
  .object({ id: z.string(), level: z.enum(['info', 'warn', 'error']), meaning: z.string(), action: z.string() })
  .meta({ id: 'LogEvent' });

const logEvents = Object.entries(catalogue).map(([id, entry]) => ({ id, ...entry }));

export const recordRoutes = [
  route({
    method: 'get',
    path: '/v1/audit-records',
    summary: 'List who changed what',
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, subject: z.string().optional() }),
    response: pageView(auditRecordView),
    run: async ({ query }, perform) =>
      toPageView(await perform(listChanges, query), (record) => ({ ...record, at: toTimeText(record.atMs) })),
  }),
  route({
    method: 'get',
    path: '/v1/exception-items',
    summary: "List the messages that need a person's attention, or those that no longer do",
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, status: z.enum(['open', 'settled']).default('open') }),
    response: pageView(exceptionItemView),
    run: async ({ query: { status, ...page } }, perform) =>
      toPageView(await perform(listExceptionItems, { ...page, settled: status === 'settled' }), (item) => ({
        ...item,
        at: toTimeText(item.atMs),
        settledAt: toTimeOrNull(item.settledAtMs),
      })),
  }),
  route({
    method: 'post',
    path: '/v1/exception-items/{id}/dismiss',
    summary: 'Take an exception item off the list',
    access: 'admin',
    response: z.object({ id: z.string(), settled: z.boolean() }),
    run: ({ params }, perform) => perform(dismissExceptionItem, params),
  }),
  route({
    method: 'get',
    path: '/v1/keys',
    summary: 'List the payment keys by name, with their check values',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: migratedPageView(keyView),
    run: async ({ query }, perform) =>
      toPageView(await perform(listKeys, query), ({ versions, ...key }) => ({
        ...key,
        versions: versions.map((each) => ({
          ...each,
          createdAt: toTimeText(each.createdAtMs),
          honouredUntil: toTimeOrNull(each.honouredUntilMs),
        })),
      })),
  }),
  route({
    method: 'get',
    path: '/v1/log-events',
    summary: 'List what each log event means, by id',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(logEventView),
    run: async ({ query }) => pageOfAll('log-events', query, logEvents, ({ id }) => id),
  }),
  route({
    method: 'get',
    path: '/v1/migration',
    summary: 'Show how far the migration of what an earlier release stored has come',
    access: 'viewer',
    response: z.object({
      steps: z.array(
        z.object({ name: z.string(), purpose: z.string(), done: z.boolean(), seen: z.int(), changed: z.int() }),
      ),
    }),
    run: async (_request, perform) => ({ steps: await perform(showMigration, {}) }),
  }),
];
