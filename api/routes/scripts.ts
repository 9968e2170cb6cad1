import * as z from 'zod';
import { cardScriptSchema } from '../../shared/model/card-script.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { newestFirst } from '../../shared/operations/paging.ts';
import { addScript, cancelScript, listScripts } from '../../shared/operations/scripts/scripts.ts';
import { route } from '../route.ts';
import { pageOfAll, pageQuery, pageView, timeText, toPageView, toTimeText } from '../schemas.ts';

type Queue = ValueOf<typeof listScripts>;

const scriptView = z
  .object({
    id: z.string(),
    command: z.enum([...addScript.input.shape.command.options, 'change-pin']),
    tag: z.string().optional(),
    value: z.string().optional(),
    state: cardScriptSchema.shape.state,
    sends: z.int(),
    queuedAt: timeText,
  })
  .meta({ id: 'Script' });

function toScriptView(script: Queue[number] | undefined) {
  if (!script) throw new Error("the script is not in its card's queue");
  return { ...script, queuedAt: toTimeText(script.queuedAtMs) };
}

export const scriptRoutes = [
  route({
    method: 'get',
    path: '/v1/cards/{id}/scripts',
    summary: "List the scripts that wait for a card's chip, and the last few that ended",
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(scriptView),
    async run({ params, query }, perform) {
      const queue = await perform(listScripts, { card: params.id });
      return toPageView(
        pageOfAll('scripts', query, queue, ({ queuedAtMs, id }) => newestFirst(queuedAtMs, id)),
        toScriptView,
      );
    },
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/scripts',
    summary: "Queue a script for a card's chip",
    access: 'admin',
    body: addScript.input.omit({ card: true }),
    status: 201,
    response: scriptView,
    run: async ({ params, body }, perform) =>
      toScriptView((await perform(addScript, { ...body, card: params.id })).at(-1)),
  }),
  route({
    method: 'post',
    path: '/v1/cards/{id}/scripts/{scriptId}/cancel',
    summary: 'Cancel a script that waits',
    access: 'admin',
    response: z.object({ id: z.string(), state: z.literal('cancelled') }),
    async run({ params }, perform) {
      await perform(cancelScript, { card: params.id, id: params.scriptId });
      return { id: params.scriptId.toUpperCase(), state: 'cancelled' as const };
    },
  }),
];
