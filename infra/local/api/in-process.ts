import { apiFunctions } from '../../../api/functions.ts';
import { localPorts } from '../../../api/local-ports.ts';
import { describeError, type Log } from '../../../shared/platform/log/log.ts';
import { dialEdge } from '../../test-terminal/dial-edge.ts';
import type { DataFolder } from '../data-folder.ts';
import { loadHandler } from '../lambda.ts';
import { serveGateway } from './gateway.ts';

/** Serves the API from this process, by the handlers that get deployed. `port` is 0 unless the process was restarted. */
export async function serveApi({ root }: DataFolder, port: number, log: Log): Promise<number> {
  const asked = process.env.AUTHLINE_API_PORT;
  localPorts.dialEdge = () => dialEdge(root);
  const gateway = await serveGateway(
    port || (asked ? Number(asked) : undefined),
    async (name, event) => (await loadHandler(apiFunctions[name]))(event, {}),
    (error) => log.event('api-request-failed', { error: describeError(error) }),
  );
  return gateway.port;
}
