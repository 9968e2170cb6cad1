import * as z from 'zod';
import { resultSchema } from '../../shared/model/result.ts';
import { transactionTypeSchema } from '../../shared/model/transaction-type.ts';
import { listBatchItems, showBatchTotals } from '../../shared/operations/terminals/batches.ts';
import { invalid } from '../../shared/platform/refusal.ts';
import { differenceSchema } from '../../shared/terminals/batches/batch-differences.ts';
import { route } from '../route.ts';
import {
  currencyText,
  minorText,
  moneyView,
  pageQuery,
  pageView,
  timeText,
  toMoneyView,
  toPageView,
  toTimeText,
} from '../schemas.ts';
import { figureView, toFigureViews } from './business-days.ts';

const closeView = z.object({
  at: timeText,
  number: z.string().optional().meta({ description: "The terminal's own number for the batch." }),
  stated: z.array(figureView),
  totals: z.array(figureView),
  differenceCount: z.int().optional(),
  differences: z.array(differenceSchema.extend({ terminalMinor: minorText, hostMinor: minorText })).optional(),
});

const batchView = z
  .object({
    link: z.string(),
    terminal: z.string(),
    batch: z.int(),
    currency: currencyText,
    totals: z.array(figureView),
    close: closeView.nullable(),
  })
  .meta({ id: 'Batch' });

const itemView = z
  .object({
    transactionId: z.string(),
    at: timeText,
    type: transactionTypeSchema,
    result: resultSchema,
    amount: moneyView,
    standsMinor: minorText.meta({ description: 'What is left of it after reversals and adjustments.' }),
    isHold: z.boolean(),
    stan: z.string().optional(),
    rrn: z.string().optional(),
    cardId: z.string().optional(),
  })
  .meta({ id: 'BatchItem' });

function batchIn({ batch, ...terminal }: { link: string; terminal: string; batch: string }) {
  if (/^(open|[1-9]\d{0,8})$/.test(batch)) return { ...terminal, batch: batch === 'open' ? undefined : Number(batch) };
  throw invalid('invalid-input', "batch: expected the host's number for it, or open", { property: 'batch' });
}

export const batchRoutes = [
  route({
    method: 'get',
    path: '/v1/links/{link}/terminals/{terminal}/batches/{batch}',
    summary: "Show the totals of a terminal's batch, by its number or as open",
    access: 'viewer',
    response: batchView,
    async run({ params }, perform) {
      const { id, currency, totals, legend, closed } = await perform(showBatchTotals, batchIn(params));
      const close = closed && {
        ...closed,
        at: toTimeText(closed.closedAtMs),
        stated: toFigureViews(legend, closed.stated),
        totals: toFigureViews(legend, closed.totals),
        differences: closed.differences?.map((each) => ({
          ...each,
          terminalMinor: String(each.terminalMinor),
          hostMinor: String(each.hostMinor),
        })),
      };
      return { ...id, terminal: id.owner, currency, totals: toFigureViews(legend, totals), close: close ?? null };
    },
  }),
  route({
    method: 'get',
    path: '/v1/links/{link}/terminals/{terminal}/batches/{batch}/items',
    summary: "List the items of a terminal's batch",
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(itemView),
    run: async ({ params, query }, perform) =>
      toPageView(await perform(listBatchItems, { ...batchIn(params), ...query }), (item) => ({
        ...item,
        at: toTimeText(item.atMs),
        amount: toMoneyView(item.amount),
        standsMinor: String(item.standsMinor),
      })),
  }),
];
