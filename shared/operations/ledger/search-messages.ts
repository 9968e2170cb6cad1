import * as z from 'zod';
import { entriesOf, sortKeyOf } from '../../ledger/journal.ts';
import type { JournalEntry } from '../../ledger/rules/journal-entry.ts';
import { operation } from '../operation.ts';
import { newestFirst, pageInput, paging } from '../paging.ts';
import { daysSchema, findDay } from './business-days.ts';
import { hasNumbers, refused } from './trace.ts';

// These are the two halves of a trace, a page at a time.

const searchSchema = daysSchema.extend({
  ...pageInput,
  link: z.string(),
  rrn: z.string().optional(),
  stan: z.string().optional(),
});

const mostReadPerPage = 5_000;

/** Lists the entries of one link's business day that bear these numbers, oldest first. A page may be short, or empty. */
export const searchJournal = operation(
  searchSchema,
  async (ports, _by, { link, day: given, rrn, stan, ...request }) => {
    const day = await findDay(ports, link, given);
    const { after, pageOf, cursorAt } = paging(`journal#${link}#${day.day}`, request);
    const found: JournalEntry[] = [];
    let read = 0;
    for await (const entry of entriesOf(ports.table, day, { after, pageSize: 300 })) {
      if (hasNumbers({ rrn, stan }, entry.trace) && found.push(entry) > request.limit) break;
      read += 1;
      if (read === mostReadPerPage) return { data: found, nextCursor: cursorAt(sortKeyOf(entry)) };
    }
    return pageOf(found, sortKeyOf);
  },
);

/** Lists the messages of one link's day that were refused with no decision, newest first. A link keeps about 4,000. */
export const listRefusals = operation(searchSchema, async (ports, _by, { link, day: given, rrn, stan, ...request }) => {
  const day = await findDay(ports, link, given);
  const { pageAmong } = paging(`refusals#${link}#${day.day}`, request);
  return pageAmong(await refused(ports, day, [], 1, { rrn, stan }), ({ atMs, id }) => newestFirst(atMs, id));
});
