import * as z from 'zod';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { newestFirst } from '../../shared/operations/paging.ts';
import { listDeadLetters, redriveDeadLetters } from '../../shared/operations/queues/dead-letters.ts';
import { cancelResend, listResends, showResend, startResend } from '../../shared/operations/queues/resend-job.ts';
import { jobRoutes, jobShape, toJobView } from '../job-routes.ts';
import { route } from '../route.ts';
import { pageOfAll, pageQuery, pageView, timeText, toPageView, toTimeText } from '../schemas.ts';

/** A queue can only be read from its start, and each letter takes a call to put back or to send. */
const mostPerQueue = 200;

const deadLetterView = z
  .object({
    queue: z.string(),
    messageId: z.string(),
    sentAt: timeText,
    type: z.string(),
    correlationId: z.string().optional(),
    link: z.string().optional(),
  })
  .meta({ id: 'DeadLetter' });

const resendView = z.object({ ...jobShape, from: timeText, to: timeText, resent: z.int() }).meta({ id: 'EventResend' });

const toResendView = ({ sinceMs, untilMs, resent, ...job }: ValueOf<typeof startResend>) => ({
  ...toJobView(job),
  from: toTimeText(sinceMs),
  to: toTimeText(untilMs),
  resent,
});

const timeGiven = z.iso.datetime({ offset: true });

export const queueRoutes = [
  route({
    method: 'get',
    path: '/v1/dead-letters',
    summary: `List the dead letters without opening them, up to ${mostPerQueue} of each queue`,
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, queue: z.string().optional() }),
    response: pageView(deadLetterView).extend({
      fullerQueues: z.array(z.string()).meta({ description: 'The queues that may hold more than were read.' }),
    }),
    async run({ query: { queue, ...request } }, perform) {
      const letters = await perform(listDeadLetters, { queue, limit: mostPerQueue });
      const page = pageOfAll('dead-letters', request, letters, (each) => newestFirst(each.sentAtMs, each.messageId));
      const byQueue = [...Map.groupBy(letters, (each) => each.queue)];
      return {
        ...toPageView(page, (each) => ({ ...each, sentAt: toTimeText(each.sentAtMs), correlationId: each.id })),
        fullerQueues: byQueue.flatMap(([name, { length }]) => (length < mostPerQueue ? [] : name)),
      };
    },
  }),
  route({
    method: 'post',
    path: '/v1/dead-letters/redrive',
    summary: 'Put dead letters back on their queues',
    access: 'admin',
    body: z.strictObject({
      queue: z.string().optional(),
      limit: z.int().min(1).max(mostPerQueue).default(100).meta({ description: 'For each queue.' }),
    }),
    response: z.object({ redriven: z.int() }),
    run: ({ body }, perform) => perform(redriveDeadLetters, body),
  }),
  route({
    method: 'post',
    path: '/v1/event-resends',
    summary: 'Start to put the events of a span of time on the published queue again',
    access: 'admin',
    body: z.strictObject({ from: timeGiven, to: timeGiven.optional() }),
    status: 201,
    response: resendView,
    run: async ({ body }, perform) => toResendView(await perform(startResend, body)),
  }),
  ...jobRoutes(
    'event-resends',
    'resend',
    { list: listResends, show: showResend, cancel: cancelResend },
    resendView,
    toResendView,
  ),
];
