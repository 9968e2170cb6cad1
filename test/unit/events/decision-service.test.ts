import { Webhook } from 'standardwebhooks';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { decisionService } from '../../../events/decision-service.ts';
import { partEnvironment } from '../../../infra/local/environment.ts';
import { storedSecrets } from '../../../shared/platform/aws/stored-secrets.ts';
import { newSigningSecret } from '../../../shared/platform/http/signature.ts';
import { loopbackServer } from '../../support/loopback-server.ts';

const secret = newSigningSecret();
const body = '{"type":"authorization.request"}';
const approval = '{"decision":"approve"}';
const lambda = 'arn:aws:lambda:eu-west-1:111122223333:function:decide:live';
const arn = 'arn:aws:secretsmanager:eu-west-1:111122223333:secret:decide-AbCdEf';

function call(settings, { reach = 'local', timeoutMs = 60_000 } = {}) {
  const service = decisionService({ reach, env: { SECRET: secret }, now: Date.now });
  return service({ settings: { secret: { env: 'SECRET', arn }, ...settings }, requestId: 'r-1', body, timeoutMs });
}

/** Stands for AWS, so that whatever an SDK client sends stays on loopback. */
let aws;
beforeEach(async () => {
  aws = await loopbackServer((response, { headers }) =>
    response.end(headers['x-amz-target'] ? JSON.stringify({ SecretString: secret }) : approval),
  );
  for (const [name, value] of Object.entries({ ...partEnvironment({}), AWS_ENDPOINT_URL: aws.url })) {
    if (name.startsWith('AWS_')) vi.stubEnv(name, value);
  }
});
afterEach(() => vi.unstubAllEnvs());

describe('a service at a URL', () => {
  it('gets a request that the standardwebhooks package verifies', async () => {
    const { url, heard } = await loopbackServer((response) => response.end(approval));

    expect(await call({ url })).toEqual({ body: approval });
    expect(new Webhook(secret).verify(heard[0].body, heard[0].headers)).toEqual(JSON.parse(body));
    expect([heard[0].headers['webhook-id'], aws.heard]).toEqual(['r-1', []]);
  });

  it.each([
    ['a redirect', 'error', (response) => response.writeHead(307, { location: '/elsewhere' }).end(approval)],
    ['another status of success', 'error', (response) => response.writeHead(201).end(approval)],
    ['a huge body', 'bad-answer', (response) => response.end(approval.padEnd(1_000_000))],
    ['a cut connection', 'unreachable', (response) => response.destroy()],
  ])('gives no answer with %s', async (_title, fault, serve) => {
    const { url, heard } = await loopbackServer(serve);

    expect([(await call({ url })).fault, heard.length]).toEqual([fault, 1]);
  });

  it('times out on a body that never ends', async () => {
    const { url } = await loopbackServer((response) => response.write(approval));

    expect(await call({ url }, { timeoutMs: 50 })).toMatchObject({ fault: 'timed-out' });
  });

  it('is not called without its secret', async () => {
    const { url, heard } = await loopbackServer((response) => response.end(approval));

    expect([(await call({ url, secret: { env: 'OTHER', arn } })).fault, heard, aws.heard]).toEqual([
      'unreachable',
      [],
      [],
    ]);
  });
});

describe('a Lambda', () => {
  it('is invoked by its ARN on a deployment, and signed for with the stored secret', async () => {
    expect(await call({ lambda, localEndpoint: 'http://127.0.0.1:1' }, { reach: 'public' })).toEqual({
      body: approval,
    });

    const [read, invoked] = aws.heard;
    expect([JSON.parse(read.body), decodeURIComponent(invoked.url)]).toEqual([
      { SecretId: arn },
      `/2015-03-31/functions/${lambda}/invocations`,
    ]);
    const { custom } = JSON.parse(atob(invoked.headers['x-amz-client-context']));
    expect(new Webhook(secret).verify(invoked.body, custom)).toEqual(JSON.parse(body));
  });

  it('is invoked only at its local endpoint on a local host', async () => {
    const { url, heard } = await loopbackServer((response) => response.end(approval));

    expect([await call({ lambda, localEndpoint: url }), (await call({ lambda })).fault]).toEqual([
      { body: approval },
      'unreachable',
    ]);
    expect([heard.map((each) => each.url), aws.heard]).toEqual([['/2015-03-31/functions/decide/invocations'], []]);
  });

  it.each([
    ['throws', 'error', (response) => response.writeHead(200, { 'x-amz-function-error': 'Unhandled' }).end(approval)],
    ['is throttled', 'unreachable', (response) => response.writeHead(429).end('{}')],
    ['returns too much', 'bad-answer', (response) => response.end(approval.padEnd(5_000))],
  ])('is invoked once, and gives no answer, if it %s', async (_title, fault, serve) => {
    const { url, heard } = await loopbackServer(serve);

    expect([(await call({ lambda, localEndpoint: url })).fault, heard.length]).toEqual([fault, 1]);
  });
});

it('keeps a stored secret until a newer one has been read, and does not keep a failure', async () => {
  const [clock, values] = [{ nowMs: 0 }, [undefined, 'first', undefined, 'second']];
  const read = storedSecrets(
    () => clock.nowMs,
    async () => values.shift() ?? Promise.reject(new Error('down')),
  );
  const seen = [];
  for (const minutes of [0, 0, 4, 5, 6, 10, 10]) {
    clock.nowMs = minutes * 60_000;
    seen.push(await read(arn).catch(() => 'none'));
  }

  expect(seen).toEqual(['none', 'first', 'first', 'first', 'first', 'first', 'second']);
});
