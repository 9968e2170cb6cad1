import * as z from 'zod';
import { searchAuditRecords } from '../../platform/audit-records.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';
import type { ListPorts } from '../ports.ts';

const mostReadPerShard = 2_000;

/** Lists audit records, newest first. A caller that may not scan gets short pages where a subject's records are rare. */
export const listChanges = operation(
  z.strictObject({ ...pageInput, subject: z.string().optional() }),
  async ({ table, mayScan }: ListPorts, _by, { subject, ...request }) => {
    const { after, pageOf, cursorAt } = paging('changes', request);
    const selection = { limit: request.limit + 1, subject, after };
    const { found, stoppedAt } = await searchAuditRecords(table, selection, mayScan ? undefined : mostReadPerShard);
    const page = pageOf(found, ({ id }) => id);
    return page.nextCursor === null && stoppedAt ? { ...page, nextCursor: cursorAt(stoppedAt) } : page;
  },
);
