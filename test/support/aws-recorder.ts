import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { listen } from '../../infra/local/ports.ts';

const services = {
  DynamoDB_20120810: 'dynamodb',
  AmazonSQS: 'sqs',
  TrentService: 'kms',
  secretsmanager: 'secretsmanager',
};

/**
 * A loopback proxy in front of an emulator; set `target` before use. It keeps each call of a function or the edge,
 * which must be started with `env`.
 */
export async function startRecorder() {
  const server = createServer(async (incoming, outgoing) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const { method, headers } = incoming;
    const caller = /Credential=part-([^/]+)/.exec(headers.authorization)?.[1];
    const invoked = /^\/2015-03-31\/functions\/([^/]+)\/invocations/.exec(incoming.url)?.[1];
    if (caller && invoked) {
      const input = { FunctionName: decodeURIComponent(invoked) };
      recorder.calls.push({ caller, service: 'lambda', operation: 'InvokeFunction', input });
    } else if (caller) {
      const [api, operation] = (headers['x-amz-target'] ?? `${method} ${incoming.url}`).split('.');
      recorder.calls.push({
        caller,
        service: services[api] ?? api,
        operation,
        input: services[api] && JSON.parse(body),
      });
    }
    const onward = request(recorder.target, { path: incoming.url, method, headers, agent: false }, (reply) => {
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
    });
    onward.on('error', () => outgoing.destroy());
    outgoing.on('close', () => onward.destroy());
    onward.end(body);
  });
  const recorder = {
    endpoint: `http://127.0.0.1:${await listen(server, 0)}`,
    env: { NODE_OPTIONS: `--import=${new URL('name-caller.ts', import.meta.url)}` },
    target: undefined,
    calls: [],
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
  return recorder;
}
