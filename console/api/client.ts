import { onlineManager } from '@tanstack/react-query';
import { createClient, type Paths, type Problem } from '../../exports/client.ts';
import { ApiError, asApiError } from './api-error.ts';

/** A little longer than API Gateway waits for a function. */
const patienceMs = 35_000;

/** Another site's page cannot send this header, so the host takes no write by cookie without it. */
const ownPageHeader = 'x-authline-console';

export async function sendAsConsole(request: Request): Promise<Response> {
  request.headers.set(ownPageHeader, '1');
  try {
    const response = await fetch(request, { signal: AbortSignal.timeout(patienceMs) });
    onlineManager.setOnline(true);
    return response;
  } catch (error) {
    onlineManager.setOnline(false);
    throw asApiError(error);
  }
}

/** The session's cookie stands in for a key. */
export const api = createClient({ url: location.origin, fetch: sendAsConsole });

export type Call<Value> = Promise<
  { data: Value; error?: never; response: Response } | { data?: never; error: Problem; response: Response }
>;

/** The reply's body. A problem is thrown as an `ApiError`. */
export async function bodyOf<Value>(call: Call<Value>): Promise<Value> {
  const { data, error, response } = await call;
  if (response.ok && data !== undefined) return data;
  // A gateway or a proxy answers with a body of its own.
  const { status } = response;
  throw new ApiError(error?.code ? error : { status, code: 'no-problem', detail: `the host answered ${status}` });
}

type JsonOf<Described> = Described extends { responses: infer Responses }
  ? Responses[keyof Responses & (200 | 201)] extends { content: { 'application/json': infer Body } }
    ? Body
    : never
  : never;

/** What a route answers, such as `ReplyOf<'/v1/cards/{id}'>`. */
export type ReplyOf<Path extends keyof Paths, Method extends string = 'get'> = JsonOf<
  Paths[Path][Method & keyof Paths[Path]]
>;
