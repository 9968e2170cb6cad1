import type { JSONWebKeySet, JWTPayload } from 'jose';
import { roleSchema } from '../../shared/access/roles.ts';
import type { Person } from '../../shared/access/sessions.ts';
import type { OidcSettings } from '../../shared/config/oidc.ts';
import { causeOf } from '../../shared/platform/log/cause.ts';
import { printable } from '../../shared/platform/printable.ts';
import { OidcFault } from './oidc-fault.ts';

/** Neither `none`, nor an HMAC, which anyone who has the client's secret could make. */
const algorithms = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];

interface Expected {
  readonly keySet: JSONWebKeySet;
  readonly nonce: string;
  readonly nowMs: number;
}

/** The checks of OpenID Connect Core 1.0, section 3.1.3.7. */
export async function verifiedClaims(token: string, { issuer, clientId }: OidcSettings, expected: Expected) {
  const { createLocalJWKSet, jwtVerify } = await import('jose');
  const { payload } = await jwtVerify(token, createLocalJWKSet(expected.keySet), {
    algorithms,
    issuer,
    audience: clientId,
    requiredClaims: ['exp', 'sub'],
    maxTokenAge: '10 minutes',
    clockTolerance: '1 minute',
    currentDate: new Date(expected.nowMs),
  }).catch((error: unknown) => {
    throw new OidcFault('oidc-bad-token', printable(causeOf(error)).slice(0, 200));
  });
  const { aud, azp, nonce } = payload;
  const party = azp ?? ([aud].flat().length === 1 ? clientId : undefined);
  if (party !== clientId) throw new OidcFault('oidc-bad-token', 'it was issued to another client');
  if (nonce !== expected.nonce) throw new OidcFault('oidc-bad-token', 'its nonce is not that of this sign-in');
  return payload;
}

const propertyOf = (value: unknown, name: string): unknown =>
  Object.entries(value ?? {}).find(([each]) => each === name)?.[1];

/** Some providers name a claim by a URL, so the whole name is tried before its dots are followed. */
const valuesOf = (claims: JWTPayload, name: string): unknown[] =>
  [propertyOf(claims, name) ?? name.split('.').reduce<unknown>(propertyOf, claims)].flat();

/** People can often change their own name or address, so a person's id is the subject. */
export function personIn(claims: JWTPayload, { claim, roles, reveal }: OidcSettings): Person {
  const { sub, email, email_verified, preferred_username, name } = claims;
  if (typeof sub !== 'string' || !/^[ -~]{1,255}$/.test(sub))
    throw new OidcFault('oidc-bad-token', 'it has no subject');
  const held = valuesOf(claims, claim);
  const hasAny = (values: readonly string[]) => values.some((value) => held.includes(value));
  const role = roleSchema.options.findLast((each) => hasAny(roles[each]));
  if (!role) throw new OidcFault('oidc-no-role', `the claim ${claim} of ${sub} has no value that gives a role`);
  const shown = [email_verified !== false && email, preferred_username, name].find(
    (each) => each && typeof each === 'string',
  );
  return { id: `oidc:${sub}`, name: printable(String(shown ?? sub)).slice(0, 128), role, reveal: hasAny(reveal) };
}
