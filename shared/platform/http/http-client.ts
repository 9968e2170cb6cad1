import { type IncomingHttpHeaders, type IncomingMessage, request as requestHttp } from 'node:http';
import { request as requestHttps } from 'node:https';
import { type Reach, urlFault } from './destination.ts';
import { AddressRefused, guardedAgents, type Network, systemNetwork } from './guarded-agents.ts';

export interface Post {
  readonly url: string;
  /** POST unless given. A GET has an empty body. */
  readonly method?: 'GET';
  readonly headers: Readonly<Record<string, string>>;
  /** JSON. */
  readonly body: string;
  /** For the whole exchange, from resolving the host to the last byte of the response. */
  readonly timeoutMs: number;
  /** 64 KiB unless given. */
  readonly mostResponseBytes?: number;
}

export interface Answered {
  readonly kind: 'answered';
  /** A redirect is an answer like any other, and is not followed. */
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Undefined if it was longer than allowed. */
  readonly body: string | undefined;
}

export interface Unanswered {
  /** `refused` means that the guard allowed no connection. */
  readonly kind: 'refused' | 'timed-out' | 'failed';
  /** It holds nothing that the other side wrote, and nothing of the URL, so it may be stored and logged. */
  readonly reason: string;
}

export interface HttpClient {
  /** It never rejects. The other side may get the request twice, if it closed a kept connection without answering. */
  post(post: Post): Promise<Answered | Unanswered>;
}

async function readAnswer(response: IncomingMessage, mostBytes: number): Promise<Answered> {
  const head = { kind: 'answered', status: response.statusCode ?? 0, headers: response.headers } as const;
  const pieces: Buffer[] = [];
  let total = 0;
  for await (const piece of response) {
    total += piece.length;
    // Leaving the loop closes the connection.
    if (total > mostBytes) return { ...head, body: undefined };
    pieces.push(piece);
  }
  return { ...head, body: Buffer.concat(pieces).toString() };
}

const codeOf = (error: unknown) => (error instanceof Error && 'code' in error ? String(error.code) : 'no answer');

/** Posts to URLs that others choose. It keeps connections open between calls. */
export function httpClient(reach: Reach, network: Network = systemNetwork): HttpClient & { close(): void } {
  const agents = guardedAgents(reach, network);

  function exchange(post: Post, signal: AbortSignal): Promise<Answered> {
    const url = new URL(post.url);
    const [request, agent] = url.protocol === 'https:' ? [requestHttps, agents.https] : [requestHttp, agents.http];
    const headers = { 'content-type': 'application/json', 'user-agent': 'authline', ...post.headers };
    return new Promise((resolve, reject) => {
      const sent = request(url, { method: post.method ?? 'POST', agent, headers, signal }, (response) =>
        resolve(readAnswer(response, post.mostResponseBytes ?? 65_536)),
      );
      let hasResponse = false;
      sent.once('response', () => {
        hasResponse = true;
      });
      sent.on('error', (error) => {
        // A kept connection may have been closed while this process was frozen between invocations.
        const isStale = sent.reusedSocket && !hasResponse && ['ECONNRESET', 'EPIPE'].includes(codeOf(error));
        if (isStale && !signal.aborted) resolve(exchange(post, signal));
        else reject(error);
      });
      sent.end(post.body);
    });
  }

  async function post(given: Post): Promise<Answered | Unanswered> {
    const fault = urlFault(given.url, reach);
    if (fault) return { kind: 'refused', reason: fault };
    const timedOut = { kind: 'timed-out', reason: `no complete answer within ${given.timeoutMs} ms` } as const;
    if (given.timeoutMs <= 0) return timedOut;
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // A request that has no connection yet does not report its abortion until it gets one.
    const deadline = new Promise<Unanswered>((resolve) => {
      timer = setTimeout(resolve, given.timeoutMs, timedOut);
    });
    try {
      const first = await Promise.race([exchange(given, controller.signal), deadline]);
      if (first === timedOut) controller.abort();
      return first;
    } catch (error) {
      if (error instanceof AddressRefused) return { kind: 'refused', reason: error.message };
      return { kind: 'failed', reason: `the connection failed (${codeOf(error)})` };
    } finally {
      clearTimeout(timer);
    }
  }

  return {
    post,
    close() {
      agents.http.destroy();
      agents.https.destroy();
    },
  };
}
