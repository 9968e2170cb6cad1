import * as z from 'zod';
import { resultSchema } from '../../shared/model/result.ts';
import { mostCounted, showAttention } from '../../shared/operations/overview/attention.ts';
import { mostMinutes, showTraffic } from '../../shared/operations/overview/traffic.ts';
import { route } from '../route.ts';
import { timeText, toTimeText } from '../schemas.ts';

// Overview also polls `/v1/transactions` for traffic as it arrives, and `/v1/links` for the links' states.

const figures = {
  requests: z.int(),
  approved: z.int(),
  declined: z.int(),
  declines: z.array(z.object({ result: resultSchema, count: z.int() })).meta({ description: 'The commonest first.' }),
  latencyMs: z
    .object({ p50: z.int(), p95: z.int(), p99: z.int() })
    .nullable()
    .meta({ description: "From a request's arrival at the edge until it was decided." }),
  estimated: z.boolean().meta({ description: 'The figures come from a sample of the journal.' }),
};

const count = z.int().meta({ description: `${mostCounted} means that many or more.` });

export const overviewRoutes = [
  route({
    method: 'get',
    path: '/v1/overview/traffic',
    summary: 'Show the rate, the results and the latency of requests, by the minute',
    access: 'viewer',
    query: z.strictObject({ minutes: z.coerce.number<number>().int().min(1).max(mostMinutes).default(mostMinutes) }),
    response: z.object({
      at: timeText,
      total: z.object(figures),
      minutes: z
        .array(z.object({ start: timeText, ...figures }))
        .meta({ description: 'Oldest first, with no gaps. The last is still running.' }),
    }),
    async run({ query }, perform) {
      const { atMs, total, minutes } = await perform(showTraffic, query);
      return {
        at: toTimeText(atMs),
        total,
        minutes: minutes.map((each) => ({ ...each, start: toTimeText(each.startMs) })),
      };
    },
  }),
  route({
    method: 'get',
    path: '/v1/overview/attention',
    summary: 'Count what waits for a person',
    access: 'viewer',
    response: z.object({
      exceptionItems: count,
      deadLetters: count,
      parkedAdvices: count,
      failedWebhooks: count,
      overdueDisputes: count,
      failedClearingFiles: z.int().meta({ description: 'Accepted files that have not moved for five minutes.' }),
      migrationPending: z.boolean(),
    }),
    run: (_request, perform) => perform(showAttention, {}),
  }),
];
