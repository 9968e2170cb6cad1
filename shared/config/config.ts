import * as z from 'zod';
import { nameSchema } from '../platform/name.ts';
import { apiSchema } from './api.ts';
import { decisionFaults } from './decision.ts';
import { deploymentSchema } from './deployment.ts';
import { type Link, linkSchema } from './link.ts';
import { productsSchema } from './product.ts';
import { routeFaults, routeSchema } from './route.ts';
import { namingFaults } from './stored-names.ts';

const configShape = z.strictObject({
  $schema: z.string().optional(),
  /** Allows the public test keys. Never set it on a host that holds real cards. */
  demo: z.boolean().default(false),
  mode: z.enum(['staged', 'fused']).default('staged'),
  links: z.record(nameSchema, linkSchema).refine((links) => Object.keys(links).length > 0, 'expected a link'),
  products: productsSchema.default({}),
  routes: z.array(routeSchema).default([]),
  api: apiSchema.optional(),
  events: z
    .strictObject({
      /** Also puts changes to cards and rules on the `published` queue. Webhooks get them either way. */
      publishChanges: z.boolean().default(false),
    })
    .optional(),
  deployment: deploymentSchema.optional(),
});

/** Parsing is idempotent: the parsed form, written as JSON, is what the functions and the edge are given. */
export const configSchema = configShape.superRefine(({ routes, links, products }, context) => {
  const faults = [
    ...routeFaults(routes, links),
    ...namingFaults('links', links),
    ...namingFaults('products', products),
    ...decisionFaults(links, products),
  ];
  for (const fault of faults) context.addIssue({ code: 'custom', ...fault });
});
export type Config = z.infer<typeof configSchema>;
export type ConfigInput = z.input<typeof configSchema>;

export function linkOf(config: Config, name: string): Link {
  const link = config.links[name];
  if (!link) throw new Error(`the configuration has no link named ${name}`);
  return link;
}
