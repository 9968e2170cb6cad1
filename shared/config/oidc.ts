import * as z from 'zod';
import { secretSchema, urlSchema } from './decision.ts';

/** Values of the claim. A person who has any of them gets the grant. */
const valuesSchema = z.array(z.string().min(1)).default([]);

/** The company's OpenID Connect provider, through which people sign in to the console. */
export const oidcSchema = z.strictObject({
  /** Exactly as the provider writes it in its tokens. */
  issuer: urlSchema.refine((url) => !/[?#]/.test(url), 'an issuer has no query or fragment'),
  clientId: z.string().min(1),
  clientSecret: secretSchema,
  /** What the console's button calls the provider. */
  name: z.string().min(1).max(64).default('single sign-on'),
  /** `openid` is always asked for. */
  scopes: z.array(z.string().regex(/^[!-~]+$/, 'expected one scope')).default(['email', 'profile']),
  /** The claim of the ID token that holds a person's groups or roles. A dot leads into an object. */
  claim: z.string().min(1).default('groups'),
  roles: z
    .strictObject({ viewer: valuesSchema, support: valuesSchema, admin: valuesSchema })
    .refine((roles) => Object.values(roles).flat().length > 0, 'expected a value for at least one role'),
  reveal: valuesSchema,
  /** The provider is not asked again within this time. */
  sessionMinutes: z.int().min(5).max(1_440).default(480),
  /** Only if a proxy hides from the host the name that browsers call it by. */
  redirectUri: urlSchema.optional(),
});
export type OidcSettings = z.infer<typeof oidcSchema>;
