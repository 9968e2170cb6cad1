import * as z from 'zod';
import { roleSchema } from '../../shared/access/roles.ts';

/** The body of `POST /v1/session`. `link` is what follows `#link=` in a link that signs in once. */
export const signInBody = z.union([z.strictObject({ key: z.string() }), z.strictObject({ link: z.string() })], {
  error: 'expected either `key` or `link`',
});

/** The reply to `GET`, `POST` and `DELETE /v1/session`. */
export const sessionView = z.object({
  /** Null if nobody is signed in. */
  caller: z
    .object({
      id: z.string(),
      name: z.string(),
      role: roleSchema,
      reveal: z.boolean(),
      via: z.enum(['key', 'link', 'oidc']),
      expiresAt: z.iso.datetime(),
    })
    .nullable(),
  demo: z.boolean(),
  /** The ways to sign in that this host has. */
  methods: z.array(z.enum(['key', 'link', 'oidc'])),
  /**
   * The browser goes to `url`, with `?returnTo=` and a path if it likes. It comes back signed in, or to
   * `/#sign-in-error=CODE`.
   */
  oidc: z.object({ name: z.string(), url: z.string() }).nullable(),
});
export type SessionView = z.infer<typeof sessionView>;
