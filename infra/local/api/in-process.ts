import { apiFunctions } from '../../../api/functions.ts';
import { describeError, type Log } from '../../../shared/platform/log/log.ts';
import { loadHandler } from '../lambda.ts';
import { serveGateway } from './gateway.ts';

/** Serves the API from this process, by the handlers that get deployed. `port` is 0 unless the process was restarted. */
export async function serveApi(port: number, { AUTHLINE_API_PORT: asked }: NodeJS.ProcessEnv, log: Log) {
  const gateway = await serveGateway(
    port || (asked ? Number(asked) : undefined),
    async (name, event) => (await loadHandler(apiFunctions[name]))(event, {}),
    (error) => log.event('api-request-failed', { error: describeError(error) }),
  );
  return gateway.port;
}
