import * as z from 'zod';
import { jobStatusSchema } from '../shared/operations/jobs/job-kind.ts';
import type { headingOf, jobOperations } from '../shared/operations/jobs/job-operations.ts';
import { route } from './route.ts';
import { pageQuery, pageView, timeText, toPageView, toTimeOrNull, toTimeText } from './schemas.ts';

/** What the view of every job has. */
export const jobShape = {
  id: z.string(),
  status: jobStatusSchema,
  createdAt: timeText,
  createdBy: z.string(),
  endedAt: timeText.nullable(),
  error: z.string().nullable().meta({ description: 'Why its last step failed.' }),
};

export const toJobView = ({ id, status, createdAtMs, createdBy, endedAtMs, error }: ReturnType<typeof headingOf>) => ({
  id,
  status,
  createdAt: toTimeText(createdAtMs),
  createdBy,
  endedAt: toTimeOrNull(endedAtMs),
  error: error ?? null,
});

/** The routes that list, show and cancel one kind of job. */
export function jobRoutes<Base extends string, Shown, View extends z.ZodType>(
  base: Base,
  noun: string,
  { list, show, cancel }: ReturnType<typeof jobOperations<unknown, Shown>>,
  view: View,
  toView: (job: Shown) => z.input<View>,
) {
  const idIn = ({ id = '' }: Readonly<Record<string, string>>) => ({ id });
  return [
    route({
      method: 'get',
      path: `/v1/${base}`,
      summary: `List the ${noun}s`,
      access: 'viewer',
      query: z.strictObject(pageQuery),
      response: pageView(view),
      run: async ({ query }, perform) => toPageView(await perform(list, query), toView),
    }),
    route({
      method: 'get',
      path: `/v1/${base}/{id}`,
      summary: `Show one ${noun}, as far as it has come`,
      access: 'viewer',
      response: view,
      run: async ({ params }, perform) => toView(await perform(show, idIn(params))),
    }),
    route({
      method: 'post',
      path: `/v1/${base}/{id}/cancel`,
      summary: `Stop a running ${noun}`,
      access: 'admin',
      response: view,
      run: async ({ params }, perform) => toView(await perform(cancel, idIn(params))),
    }),
  ];
}
