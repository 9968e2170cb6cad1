import createFetchClient, { type Client } from 'openapi-fetch';
import type { Paths } from './paths.ts';

export type ApiClient = Client<Paths>;

export interface ClientOptions {
  /** What `authline dev` prints, or a deployment's output `ApiUrl`. */
  readonly url: string;
  /** From `authline api-keys create`. Only a page of the console's own origin, which has a session, can do without. */
  readonly key?: string;
  /** @default globalThis.fetch */
  readonly fetch?: (request: Request) => Promise<Response>;
}

const isFile = (body: unknown) => typeof body === 'string' || body instanceof Uint8Array;

/** Each call resolves to `{ data }`, or to `{ error }` with the problem. It rejects only if no reply came. */
export const createClient = ({ url, key, fetch }: ClientOptions): ApiClient =>
  createFetchClient<Paths>({
    baseUrl: url,
    headers: key === undefined ? {} : { authorization: `Bearer ${key}` },
    redirect: 'error',
    bodySerializer: (body) => (isFile(body) ? body : JSON.stringify(body)),
    ...(fetch && { fetch }),
  });
