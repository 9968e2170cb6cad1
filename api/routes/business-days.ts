import * as z from 'zod';
import { publishedEventSchema, toPublishedEvent } from '../../events/published.ts';
import { traceSchema } from '../../shared/model/message.ts';
import { resultSchema } from '../../shared/model/result.ts';
import { showBusinessDays } from '../../shared/operations/ledger/business-days.ts';
import { closeBusinessDay } from '../../shared/operations/ledger/cut-over.ts';
import { listJournal } from '../../shared/operations/ledger/journal.ts';
import { listRefusals, searchJournal } from '../../shared/operations/ledger/search-messages.ts';
import { type legendOf, showTotals } from '../../shared/operations/ledger/totals.ts';
import { route } from '../route.ts';
import {
  currencyText,
  minorText,
  pageOfAll,
  pageQuery,
  pageView,
  timeText,
  toPageView,
  toTimeText,
} from '../schemas.ts';

export const dayInput = z.iso.date().optional().meta({ description: 'A business day. By default, the open one.' });

const daysQuery = z.strictObject({ ...pageQuery, link: z.string().optional(), day: dayInput });
const searchQuery = z.strictObject({
  ...pageQuery,
  day: dayInput,
  rrn: z.string().optional(),
  stan: z.string().optional(),
});

const dayShape = { link: z.string(), day: z.string(), open: z.boolean() };

export const figureView = z
  .object({
    name: z.string(),
    title: z.string(),
    unit: z.enum(['count', 'amount']),
    value: minorText.meta({ description: 'A count, or minor units.' }),
  })
  .meta({ id: 'TotalsFigure' });

/** In the order of the dialect's table. */
export const toFigureViews = (legend: ReturnType<typeof legendOf>, figures: Readonly<Record<string, bigint>>) =>
  legend.filter(({ name }) => name in figures).map((each) => ({ ...each, value: String(figures[each.name]) }));

const totalsView = z
  .object({ ...dayShape, currencies: z.array(z.object({ currency: currencyText, figures: z.array(figureView) })) })
  .meta({ id: 'Totals' });

const refusalView = z
  .object({
    id: z.string().meta({ description: 'The correlation id in the logs.' }),
    at: timeText,
    businessDay: z.string().optional(),
    trace: traceSchema.optional(),
    terminalId: z.string().optional(),
    result: resultSchema.optional(),
    responseCode: z.string().optional(),
    reason: z.string().optional(),
  })
  .meta({ id: 'RefusedMessage' });

const byLink = ({ link }: { link: string }) => link;

export const businessDayRoutes = [
  route({
    method: 'get',
    path: '/v1/business-days',
    summary: "Show each link's open business day, or whether a given day is the open one",
    access: 'viewer',
    query: daysQuery,
    response: pageView(z.object(dayShape).meta({ id: 'BusinessDay' })),
    run: async ({ query: { link, day, ...page } }, perform) =>
      pageOfAll('business-days', page, await perform(showBusinessDays, { link, day }), byLink),
  }),
  route({
    method: 'get',
    path: '/v1/totals',
    summary: "Show a business day's reconciliation totals, as each link's dialect states them",
    access: 'viewer',
    query: daysQuery,
    response: pageView(totalsView),
    run: async ({ query: { link, day, ...page } }, perform) =>
      toPageView(
        pageOfAll('totals', page, await perform(showTotals, { link, day }), byLink),
        ({ legend, ...totals }) => ({
          ...totals,
          currencies: totals.currencies.map(({ currency, figures }) => ({
            currency,
            figures: toFigureViews(legend, figures),
          })),
        }),
      ),
  }),
  route({
    method: 'post',
    path: '/v1/links/{link}/cutover',
    summary: 'Close a business day, and open the next',
    access: 'admin',
    // Without the day, a request that is sent again would close the next day too.
    body: z.strictObject({ day: z.iso.date().meta({ description: 'The day to close.' }) }),
    response: z.object({ link: z.string(), closedDay: z.string(), openDay: z.string(), changed: z.boolean() }),
    run: ({ params, body }, perform) => perform(closeBusinessDay, { ...params, ...body }),
  }),
  route({
    method: 'get',
    path: '/v1/links/{link}/journal',
    summary: "List a business day's journal entries, oldest first, or those with an RRN or a STAN",
    access: 'viewer',
    query: searchQuery,
    response: pageView(z.object(publishedEventSchema.shape).meta({ id: 'JournalEntry' })),
    async run({ params, query: { rrn, stan, ...query } }, perform) {
      const input = { ...params, ...query };
      const isSearch = rrn !== undefined || stan !== undefined;
      const page = await (isSearch ? perform(searchJournal, { ...input, rrn, stan }) : perform(listJournal, input));
      return toPageView(page, toPublishedEvent);
    },
  }),
  route({
    method: 'get',
    path: '/v1/links/{link}/refusals',
    summary: "List a business day's messages that were refused with no decision",
    access: 'viewer',
    query: searchQuery,
    response: pageView(refusalView),
    run: async ({ params, query }, perform) =>
      toPageView(await perform(listRefusals, { ...params, ...query }), (each) => ({
        ...each,
        at: toTimeText(each.atMs),
      })),
  }),
];
