import * as z from 'zod';
import { terminalSchema, terminalTablesSchema } from '../../shared/model/terminal.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { addTerminal, importTerminals, rowSchema } from '../../shared/operations/terminals/add-terminals.ts';
import { loadTerminalTables, showTerminalTables } from '../../shared/operations/terminals/terminal-tables.ts';
import { listTerminals, setTerminalStatus, showTerminal } from '../../shared/operations/terminals/terminals.ts';
import { checkedTablesSchema } from '../../shared/terminals/terminal-file/tables-file.ts';
import { route } from '../route.ts';
import { currencyInput, migratedPageView, pageQuery, timeText, toTimeText } from '../schemas.ts';

const terminalInput = rowSchema.extend({ currency: currencyInput });

const terminalView = z.object({ id: z.string(), link: z.string(), ...terminalSchema.shape }).meta({ id: 'Terminal' });

const checkValue = z.string().optional();

const detailView = z
  .object({
    ...terminalView.shape,
    openBatch: z.int(),
    masterKeyCheck: checkValue,
    pinKeyCheck: checkValue,
    macKeyCheck: checkValue,
    lastCall: z.object({ at: timeText, details: z.record(z.string(), z.string()) }).nullable(),
  })
  .meta({ id: 'TerminalDetail' });

const toDetailView = ({ lastCall, ...terminal }: ValueOf<typeof showTerminal>) => ({
  ...terminal,
  lastCall: lastCall ? { at: toTimeText(lastCall.atMs), details: lastCall.details } : null,
});

const tablesView = z.object(terminalTablesSchema.shape).meta({ id: 'TerminalTables' });

export const terminalRoutes = [
  route({
    method: 'get',
    path: '/v1/links/{link}/terminals',
    summary: "List a link's terminals, by id",
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: migratedPageView(terminalView),
    run: ({ params, query }, perform) => perform(listTerminals, { ...params, ...query }),
  }),
  route({
    method: 'post',
    path: '/v1/links/{link}/terminals',
    summary: 'Add a terminal',
    access: 'admin',
    body: terminalInput,
    status: 201,
    response: detailView,
    run: async ({ params, body }, perform) => toDetailView(await perform(addTerminal, { ...params, terminal: body })),
  }),
  route({
    method: 'post',
    path: '/v1/links/{link}/terminals/import',
    summary: 'Add or replace many terminals, or none if one is bad',
    access: 'admin',
    body: z.strictObject({ terminals: z.array(terminalInput).min(1).max(1_000) }),
    response: z.object({ added: z.int(), updated: z.int(), unchanged: z.int() }),
    run: ({ params, body }, perform) => perform(importTerminals, { ...params, ...body }),
  }),
  route({
    method: 'get',
    path: '/v1/links/{link}/terminals/{terminal}',
    summary: 'Show a terminal, with the check values of its keys and its last call',
    access: 'viewer',
    response: detailView,
    run: async ({ params }, perform) => toDetailView(await perform(showTerminal, params)),
  }),
  route({
    method: 'post',
    path: '/v1/links/{link}/terminals/{terminal}/block',
    summary: "Refuse a terminal's messages",
    access: 'admin',
    response: detailView,
    run: async ({ params }, perform) =>
      toDetailView(await perform(setTerminalStatus, { ...params, status: 'blocked' })),
  }),
  route({
    method: 'post',
    path: '/v1/links/{link}/terminals/{terminal}/unblock',
    summary: "Take a terminal's messages again",
    access: 'admin',
    response: detailView,
    run: async ({ params }, perform) => toDetailView(await perform(setTerminalStatus, { ...params, status: 'active' })),
  }),
  route({
    method: 'get',
    path: '/v1/links/{link}/terminal-tables',
    summary: "Show the tables that a link's terminals download",
    access: 'viewer',
    response: tablesView,
    run: ({ params }, perform) => perform(showTerminalTables, params),
  }),
  route({
    method: 'patch',
    path: '/v1/links/{link}/terminal-tables',
    summary: 'Replace the tables that are given, and keep the others',
    access: 'admin',
    body: checkedTablesSchema,
    response: tablesView,
    run: ({ params, body }, perform) => perform(loadTerminalTables, { ...params, tables: body }),
  }),
];
