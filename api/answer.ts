import * as z from 'zod';
import { actorName, type Caller } from '../shared/access/sessions.ts';
import { withTurns } from '../shared/platform/ports.ts';
import { invalid, Refusal } from '../shared/platform/refusal.ts';
import { answerOnce, claimKey } from './idempotency.ts';
import { idempotencyRecord } from './idempotency-record.ts';
import type { ApiPorts } from './ports.ts';
import { problemOf } from './problem.ts';
import { readRequest } from './read-request.ts';
import { type Reply, toResponse } from './reply.ts';
import type { Perform, Route, RouteRequest } from './route.ts';

export const idempotencyKeySchema = z
  .string()
  .regex(/^[ -~]{1,255}$/)
  .meta({ description: 'The same request under the same key acts once, and gets the first result.' });

function idempotencyKeyOf({ method, headers }: Request): string | undefined {
  const property = 'Idempotency-Key';
  const given = method === 'POST' ? headers.get(property) : null;
  if (given === null || idempotencyKeySchema.safeParse(given).success) return given ?? undefined;
  throw invalid('invalid-input', `${property}: expected 1 to 255 printable ASCII characters`, { property });
}

async function run(ports: ApiPorts, route: Route, request: RouteRequest): Promise<Reply> {
  const actor = { name: actorName(request.caller) };
  const perform: Perform = async (operation, input) => {
    const result = await operation(ports, actor, input);
    if (result.ok) return result.value;
    throw result.refusal;
  };
  try {
    const value = route.response.parse(await route.run(request, perform));
    const text = route.download ? String(value) : JSON.stringify(value);
    return { status: route.status ?? 200, mediaType: route.download ?? 'application/json', text };
  } catch (error) {
    if (error instanceof Refusal) return problemOf(error);
    throw error;
  }
}

const inOrder = (_name: string, value: unknown) =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** The order of properties and white space make no other request. */
function contentsOf(route: Route, url: URL, bytes: Buffer): Buffer {
  const body = route.upload ? bytes.toString('base64') : JSON.parse(new TextDecoder().decode(bytes) || '{}');
  return Buffer.from(JSON.stringify([url.pathname, Object.fromEntries(url.searchParams), body], inOrder));
}

interface Admitted {
  readonly request: Request;
  readonly params: unknown;
  readonly bytes: Buffer;
  readonly caller: Caller;
  readonly key: string;
}

/** Answers a request whose key may call the route. */
export async function answer(ports: ApiPorts, route: Route, admitted: Admitted): Promise<Response> {
  const { request, params, bytes, caller, key: apiKey } = admitted;
  const url = new URL(request.url);
  const input = { ...(await readRequest(ports, route, url, params, bytes)), caller, config: ports.config };
  const idempotencyKey = idempotencyKeyOf(request);
  if (idempotencyKey === undefined) return toResponse(await run(ports, route, input));

  const contents = contentsOf(route, url, bytes);
  const record = idempotencyRecord({ apiKey, idempotencyKey, contents, atMs: ports.now() });
  if (route.access === 'reveal') {
    await claimKey(ports.table, record);
    return toResponse(await run(ports, route, input));
  }
  const { reply, isReplay } = await answerOnce(ports.table, record, (table) =>
    run(withTurns({ ...ports, table }), route, input),
  );
  return toResponse(reply, isReplay ? { 'idempotent-replayed': 'true' } : {});
}
