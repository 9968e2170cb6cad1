import * as z from 'zod';
import type { OidcSettings } from '../../shared/config/oidc.ts';
import { type Reach, urlFault } from '../../shared/platform/http/destination.ts';
import { httpClient, type Post } from '../../shared/platform/http/http-client.ts';
import { OidcFault } from './oidc-fault.ts';

const metadataSchema = z.object({
  issuer: z.string(),
  authorization_endpoint: z.string(),
  token_endpoint: z.string(),
  jwks_uri: z.string(),
  token_endpoint_auth_methods_supported: z.array(z.string()).default([]),
});
const keySetSchema = z.object({ keys: z.array(z.looseObject({ kty: z.string() })) });
const tokensSchema = z.object({ id_token: z.string() });
const errorSchema = z.object({ error: z.string() });

/** Only the standard's own kind of word is logged, and no other text of a provider's or a browser's. */
export const errorWord = (text = ''): string => (/^[a-z_]{1,40}$/.test(text) ? text : 'no known error');

function parsed<Value>(schema: z.ZodType<Value>, text = ''): Value | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** The provider names its own endpoints, so each is called through the guard, and no redirect is followed. */
async function call<Value>(
  reach: Reach,
  what: string,
  schema: z.ZodType<Value>,
  given: Partial<Post> & { url: string },
) {
  const client = httpClient(reach);
  const headers = { accept: 'application/json', ...given.headers };
  const sent = { body: '', timeoutMs: 8_000, mostResponseBytes: 262_144, ...given, headers };
  const reply = await client.post(sent).finally(() => client.close());
  if (reply.kind !== 'answered') throw new OidcFault('oidc-unreachable', `${what}: ${reply.reason}`);
  const value = reply.status === 200 ? parsed(schema, reply.body) : undefined;
  if (value) return value;
  const error = parsed(errorSchema, reply.body)?.error;
  if (reply.status === 400 || reply.status === 401) throw new OidcFault('oidc-refused', `${what}: ${errorWord(error)}`);
  throw new OidcFault('oidc-unreachable', `${what}: an answer of status ${reply.status} that is of no use`);
}

/** Sign-ins are few, so nothing is kept between them, and a provider's new key works at once. */
export async function discover({ issuer, clientId }: OidcSettings, reach: Reach) {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const metadata = await call(reach, 'discovery', metadataSchema, { method: 'GET', url });
  if (metadata.issuer !== issuer) throw new OidcFault('oidc-unreachable', 'discovery: it names another issuer');
  const fault = urlFault(metadata.authorization_endpoint, reach);
  if (fault) throw new OidcFault('oidc-unreachable', `the authorization endpoint: ${fault}`);

  async function idTokenFor(grant: Record<string, string>, secret: string): Promise<string> {
    const methods = metadata.token_endpoint_auth_methods_supported;
    const isInBody = methods.includes('client_secret_post') && !methods.includes('client_secret_basic');
    const basic = btoa([clientId, secret].map(encodeURIComponent).join(':'));
    const form = { ...grant, ...(isInBody && { client_id: clientId, client_secret: secret }) };
    const tokens = await call(reach, 'the token endpoint', tokensSchema, {
      url: metadata.token_endpoint,
      headers: {
        'content-type': 'application/x-www-form-urlencoded',
        ...(!isInBody && { authorization: `Basic ${basic}` }),
      },
      body: new URLSearchParams({ grant_type: 'authorization_code', ...form }).toString(),
    });
    return tokens.id_token;
  }

  return {
    authorizationEndpoint: metadata.authorization_endpoint,
    idTokenFor,
    keySet: () => call(reach, 'the key set', keySetSchema, { method: 'GET', url: metadata.jwks_uri }),
  };
}
