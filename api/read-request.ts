import * as z from 'zod';
import { validated } from '../shared/operations/operation.ts';
import { invalid } from '../shared/platform/refusal.ts';
import { parseJsonText } from '../shared/platform/settings-file.ts';
import type { ApiPorts } from './ports.ts';
import type { Route } from './route.ts';
import { refusePansInBody, refusePansInUrl } from './stray-pans.ts';

/** A file travels to Lambda in base64, within an event of at most 6 MB. */
export const mostBodyBytes = ({ upload }: Route): number => (upload ? 4 * 1024 * 1024 : 256 * 1024);

/** Ids become parts of the table's keys, which have a limit of their own. */
export const mostParamLength = 200;

const nothing = z.strictObject({});
const paramsSchema = z.record(z.string(), z.string().max(mostParamLength));

/** Undefined as soon as the body proves too large, whatever length it declared. */
export async function readBytes(request: Request, most: number): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    length += chunk.length;
    if (length > most) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function jsonIn(bytes: Buffer): unknown {
  if (bytes.length === 0) return {};
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    // This refuses deep nesting and a property that is given twice, but it forgives comments.
    parseJsonText(text, 'the body');
    return JSON.parse(text);
  } catch (error) {
    // The runtime's own messages quote the text, which may hold a PIN.
    const isOurs = error instanceof Error && error.message.startsWith('the body: ');
    throw invalid('invalid-json', isOurs ? error.message : 'the body is not JSON in UTF-8');
  }
}

function queryIn({ searchParams }: URL): Record<string, string> {
  const property = [...searchParams.keys()].find((name) => searchParams.getAll(name).length > 1);
  if (property !== undefined) throw invalid('invalid-input', `${property}: given twice`, { property });
  return Object.fromEntries(searchParams);
}

/** What a route's `run` is given of the request, checked against its schemas. */
export async function readRequest(ports: ApiPorts, route: Route, url: URL, rawParams: unknown, bytes: Buffer) {
  const [params, rawQuery] = [validated(paramsSchema, rawParams), queryIn(url)];
  const query = validated(route.query ?? nothing, rawQuery);
  await refusePansInUrl(ports, params);
  await refusePansInUrl(ports, rawQuery);
  const body = route.upload ? undefined : validated(route.body ?? nothing, jsonIn(bytes));
  await refusePansInBody(ports, body);
  return { params, query, body, file: bytes };
}
