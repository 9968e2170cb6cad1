import { isUtf8 } from 'node:buffer';
import { BlockList, isIPv4 } from 'node:net';
import * as z from 'zod';
import type { Runtime } from '../events/runtime.ts';
import type { Api } from './app.ts';
import { problem } from './problem.ts';
import { toResponse } from './reply.ts';

/** What is read of API Gateway's payload format 2.0. */
const eventSchema = z.object({
  rawPath: z.string().startsWith('/'),
  rawQueryString: z.string().default(''),
  headers: z.record(z.string(), z.string()).default({}),
  cookies: z.array(z.string()).nullish(),
  requestContext: z.object({ http: z.object({ method: z.string(), sourceIp: z.string() }) }),
  body: z.string().nullish(),
  isBase64Encoded: z.boolean().default(false),
});
export type GatewayEvent = z.infer<typeof eventSchema>;

export const gatewayResultSchema = z.object({
  statusCode: z.int(),
  headers: z.record(z.string(), z.string()),
  cookies: z.array(z.string()).optional(),
  body: z.string(),
  isBase64Encoded: z.boolean().optional(),
});
export type GatewayResult = z.infer<typeof gatewayResultSchema>;

export async function toGatewayResult(response: Response): Promise<GatewayResult> {
  const { 'set-cookie': _, ...headers } = Object.fromEntries(response.headers);
  const bytes = Buffer.from(await response.arrayBuffer());
  const isBase64Encoded = !isUtf8(bytes);
  const body = bytes.toString(isBase64Encoded ? 'base64' : 'utf8');
  return { statusCode: response.status, headers, cookies: response.headers.getSetCookie(), body, isBase64Encoded };
}

const headersRead =
  /^(authorization|idempotency-key|host|origin|sec-fetch-site|x-authline-console|accept-encoding|if-none-match)$/i;

/** Undefined for a method or a header that `Request` refuses. */
function requestOf(event: GatewayEvent) {
  const { rawPath, rawQueryString, headers, cookies, requestContext, body, isBase64Encoded } = event;
  const { method } = requestContext.http;
  const hasBody = body && method !== 'GET' && method !== 'HEAD';
  const bytes = hasBody ? Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8') : undefined;
  const read = Object.entries(headers).filter(([name]) => headersRead.test(name));
  // Other programs on the same host name leave cookies too, with characters that `Request` may refuse.
  const ours = cookies?.filter((cookie) => /^(__Host-)?authline-[ -~]*$/.test(cookie)) ?? [];
  if (ours.length > 0) read.push(['cookie', ours.join('; ')]);
  try {
    return new Request(`http://api${rawPath}?${rawQueryString}`, { method, headers: read, body: bytes });
  } catch {
    return undefined;
  }
}

/** An HTTP API has no resource policy, so the function checks the address. Only a local host is called from loopback. */
function addressCheck(ranges: readonly string[] | undefined): (address: string) => boolean {
  if (!ranges) return () => true;
  const allowed = new BlockList();
  for (const [network = '', prefix] of [...ranges, '127.0.0.1/32'].map((range) => range.split('/'))) {
    allowed.addSubnet(network, Number(prefix));
  }
  return (address) => isIPv4(address) && allowed.check(address);
}

/** Makes the API a Lambda handler. */
export function gatewayHandler({ config, log }: Pick<Runtime, 'config' | 'log'>, api: Api) {
  const isAllowed = addressCheck(config.api?.allowFrom);

  function respond(event: GatewayEvent): Response | Promise<Response> {
    const address = event.requestContext.http.sourceIp;
    if (!isAllowed(address))
      return toResponse(problem(403, 'address-not-allowed', 'this address may not call the API'));
    const request = requestOf(event);
    return request ? api(request, address) : toResponse(problem(400, 'invalid-request', 'the request is malformed'));
  }

  return async (event: unknown): Promise<GatewayResult> => {
    try {
      return await toGatewayResult(await respond(eventSchema.parse(event)));
    } finally {
      log.flush();
    }
  };
}
