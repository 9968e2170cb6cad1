import * as z from 'zod';
import { listLinks, setLinkStopped } from '../../shared/operations/links/links.ts';
import { lineSchema } from '../../shared/switch/lines.ts';
import { route } from '../route.ts';
import { pageOfAll, pageQuery, pageView } from '../schemas.ts';

const linkView = z
  .object({
    name: z.string(),
    side: z.enum(['dial', 'listen']),
    state: z.enum([...lineSchema.shape.state.options, 'stopped', 'retired']),
    lines: z.array(lineSchema.pick({ slot: true, task: true, state: true, address: true })),
  })
  .meta({ id: 'Link' });

const switching = <Verb extends 'stop' | 'start'>(verb: Verb, summary: string) =>
  route({
    method: 'post',
    path: `/v1/links/{link}/${verb}`,
    summary,
    access: 'admin',
    response: z.object({ name: z.string(), stopped: z.boolean(), changed: z.boolean() }),
    run: ({ params }, perform) =>
      perform(setLinkStopped, { link: Object.values<string>(params).join(), stopped: verb === 'stop' }),
  });

export const linkRoutes = [
  route({
    method: 'get',
    path: '/v1/links',
    summary: 'List the links by name, with their connections',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(linkView),
    run: async ({ query }, perform) => pageOfAll('links', query, await perform(listLinks, {}), ({ name }) => name),
  }),
  switching('stop', "Close a link's connections, and keep it closed"),
  switching('start', 'Let a stopped link connect again'),
];
