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
  requestContext: z.object({ http: z.object({ method: z.string(), sourceIp: z.string() }) }),
  body: z.string().nullish(),
  isBase64Encoded: z.boolean().default(false),
});
export type GatewayEvent = z.infer<typeof eventSchema>;

export const gatewayResultSchema = z.object({
  statusCode: z.int(),
  headers: z.record(z.string(), z.string()),
  body: z.string(),
});
export type GatewayResult = z.infer<typeof gatewayResultSchema>;

export const toGatewayResult = async (response: Response): Promise<GatewayResult> => ({
  statusCode: response.status,
  headers: Object.fromEntries(response.headers),
  body: await response.text(),
});

/** Undefined for a method or a header that `Request` refuses. */
function requestOf({ rawPath, rawQueryString, headers, requestContext, body, isBase64Encoded }: GatewayEvent) {
  const { method } = requestContext.http;
  const hasBody = body && method !== 'GET' && method !== 'HEAD';
  const bytes = hasBody ? Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8') : undefined;
  const read = Object.entries(headers).filter(([name]) => /^(authorization|idempotency-key)$/i.test(name));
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
