import type { DecisionSettings } from '../shared/config/decision.ts';
import {
  type DecisionService,
  mostAnswerBytes,
  type ServiceCall,
  type ServiceReply,
} from '../shared/ledger/decision-service/service.ts';
import { invokeLambda } from '../shared/platform/aws/invoke-lambda.ts';
import { storedSecrets } from '../shared/platform/aws/stored-secrets.ts';
import type { Reach } from '../shared/platform/http/destination.ts';
import { httpClient } from '../shared/platform/http/http-client.ts';
import { signedHeaders } from '../shared/platform/http/signature.ts';
import { describeError } from '../shared/platform/log/log.ts';

interface Surroundings {
  readonly reach: Reach;
  readonly env: NodeJS.ProcessEnv;
  readonly now: () => number;
}

const tooLong: ServiceReply = { fault: 'bad-answer', reason: `it is longer than ${mostAnswerBytes} bytes` };

/** Reaches the products' services by HTTP or Lambda. On a local host it never calls AWS. */
export function decisionService({ reach, env, now }: Surroundings): DecisionService {
  const http = httpClient(reach);
  const [invoke, readSecret] = [invokeLambda(), storedSecrets(now)];

  async function secretOf({ env: variable, arn }: NonNullable<DecisionSettings['secret']>): Promise<string> {
    const secret = reach === 'local' ? variable && env[variable] : arn && (await readSecret(arn));
    if (!secret) throw new Error('the signing secret is missing');
    return secret.trim();
  }

  async function post(url: string, headers: Record<string, string>, body: string, timeoutMs: number) {
    const reply = await http.post({ url, headers, body, timeoutMs, mostResponseBytes: mostAnswerBytes });
    if (reply.kind !== 'answered') {
      return { fault: reply.kind === 'timed-out' ? 'timed-out' : 'unreachable', reason: reply.reason } as const;
    }
    if (reply.status !== 200) return { fault: 'error', reason: `its status was ${reply.status}` } as const;
    return reply.body === undefined ? tooLong : { body: reply.body };
  }

  async function send(call: ServiceCall, signal: AbortSignal): Promise<ServiceReply> {
    const { settings, requestId: id, body } = call;
    const { url, lambda = '', localEndpoint, secret } = settings;
    const untilMs = now() + call.timeoutMs;
    const headers = secret ? signedHeaders([await secretOf(secret)], { id, atMs: now(), body }) : {};
    signal.throwIfAborted();
    if (url !== undefined) return post(url, headers, body, untilMs - now());
    if (reach === 'local' && localEndpoint === undefined) throw new Error('the lambda has no localEndpoint');
    const endpoint = reach === 'local' ? localEndpoint : undefined;
    const payload = await invoke({ arn: lambda, endpoint, body, custom: headers, signal });
    if (!payload) return { fault: 'error', reason: 'the function failed' };
    return payload.length > mostAnswerBytes ? tooLong : { body: Buffer.from(payload).toString() };
  }

  return async (call) => {
    const controller = new AbortController();
    const late = Promise.withResolvers<ServiceReply>();
    const timer = setTimeout(() => {
      late.resolve({ fault: 'timed-out', reason: `no answer within ${call.timeoutMs} ms` });
      controller.abort();
    }, call.timeoutMs);
    try {
      return await Promise.race([late.promise, send(call, controller.signal)]);
    } catch (error) {
      return { fault: 'unreachable', reason: describeError(error) };
    } finally {
      clearTimeout(timer);
    }
  };
}
