import { createServer, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { ApiFunctionName } from '../../../api/functions.ts';
import { type GatewayEvent, type GatewayResult, gatewayResultSchema } from '../../../api/gateway-handler.ts';
import { problem } from '../../../api/problem.ts';
import { loopback, serveOnLoopback } from '../ports.ts';

export const usualApiPort = 8580;

export type InvokeApi = (name: ApiFunctionName, event: GatewayEvent) => Promise<unknown>;

/** Over every route's own limit, and under what an event for Lambda can hold. */
const mostBytes = 4.25 * 1024 * 1024;

function refusal(statusCode: number, code: string, detail: string): GatewayResult {
  const { mediaType, text } = problem(statusCode, code, detail);
  return { statusCode, headers: { 'content-type': mediaType }, body: text };
}

/** What is over the limit is read and dropped, since a client that is cut off while it sends sees no reply. */
async function bodyOf(request: IncomingMessage): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request) {
    length += chunk.length;
    if (length <= mostBytes) chunks.push(chunk);
  }
  return length > mostBytes ? undefined : Buffer.concat(chunks);
}

async function relay(request: IncomingMessage, invoke: InvokeApi): Promise<GatewayResult> {
  const { method = '', url = '', headersDistinct } = request;
  // A web page can point a name of its own at loopback, and the browser would then let it read our replies.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headersDistinct.host?.join() ?? '')) {
    return refusal(403, 'foreign-host', `this server answers only as ${loopback} or localhost`);
  }
  const [, rawPath, rawQueryString = ''] = /^(\/[^?]*)(?:\?(.*))?$/.exec(url) ?? [];
  if (rawPath === undefined) return refusal(400, 'invalid-request', 'the request is malformed');
  const body = await bodyOf(request);
  if (!body) return refusal(413, 'body-too-large', 'the body is larger than any route takes');

  // The routes take a while to load, which a host that is never called should not wait for.
  const { functionFor } = await import('../../../api/function-for.ts');
  const headers = Object.fromEntries(Object.entries(headersDistinct).map(([name, all = []]) => [name, all.join()]));
  const requestContext = { http: { method, sourceIp: loopback } };
  const event = {
    rawPath,
    rawQueryString,
    headers,
    cookies: request.headers.cookie?.split(/; */),
    requestContext,
    body: body.toString('base64'),
    isBase64Encoded: true,
  };
  return gatewayResultSchema.parse(await invoke(functionFor(method, rawPath), event));
}

/** Node's own answer to a request that it cannot read has no body. */
function refuseUnread({ code }: NodeJS.ErrnoException, socket: Duplex): void {
  if (socket.writableEnded) return;
  if (!socket.writable || !code?.startsWith('HPE_')) return void socket.destroy();
  const detail = code === 'HPE_HEADER_OVERFLOW' ? 'the URL or the headers are too long' : 'the request is malformed';
  const { mediaType, text } = problem(400, 'invalid-request', detail);
  const head = ['HTTP/1.1 400 Bad Request', 'connection: close', `content-type: ${mediaType}`];
  socket.end([...head, `content-length: ${Buffer.byteLength(text)}`, '', text].join('\r\n'));
}

/** Stands in for API Gateway on loopback. Without a port it takes the usual one, or else any that is free. */
export function serveGateway(port: number | undefined, invoke: InvokeApi, failed: (error: unknown) => void) {
  const server = createServer(async (request, response) => {
    const result = await relay(request, invoke).catch((error: unknown) => {
      if (request.complete) failed(error);
      return refusal(500, 'internal-error', 'the request failed, and may or may not have taken effect');
    });
    const { statusCode, headers, cookies = [], isBase64Encoded } = result;
    const body = Buffer.from(result.body, isBase64Encoded ? 'base64' : 'utf8');
    response.writeHead(statusCode, { ...headers, 'set-cookie': cookies, 'content-length': body.length }).end(body);
  });
  server.on('clientError', refuseUnread);
  if (port !== undefined) return serveOnLoopback(server, port);
  return serveOnLoopback(server, usualApiPort).catch(() => serveOnLoopback(server, 0));
}
