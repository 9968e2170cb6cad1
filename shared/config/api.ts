import * as z from 'zod';
import { cidrSchema } from './deployment.ts';
import { oidcSchema } from './oidc.ts';

/** A deployment has the HTTP API only if its configuration has this. `authline dev` always serves it. */
export const apiSchema = z.strictObject({
  /** The address ranges that may call it. By default, any. */
  allowFrom: z.array(cidrSchema).min(1, 'expected an address range').optional(),
  /** For all callers together. API Gateway answers 429 beyond it. */
  throttle: z
    .strictObject({
      perSecond: z.int().min(1).max(10_000).default(100),
      burst: z.int().min(1).max(5_000).default(200),
    })
    .prefault({}),
  oidc: oidcSchema.optional(),
});
