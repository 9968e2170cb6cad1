import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import type { Config } from '../../shared/config/config.ts';
import { describeError } from '../../shared/platform/log/log.ts';
import { serveGateway } from '../local/api/gateway.ts';
import { localClients } from '../local/environment.ts';
import type { StartOptions } from '../local/start-host.ts';
import { nameOf } from '../settings.ts';

/** Each emulator has its own form of address for an HTTP API, so a local gateway calls the deployed functions. */
export function serveDeployedApi(
  config: Config,
  endpoint: string,
  { apiPort, notice }: Pick<StartOptions, 'apiPort' | 'notice'>,
) {
  const lambda = new LambdaClient(localClients(endpoint));
  return serveGateway(
    apiPort,
    async (name, event) => {
      const call = new InvokeCommand({ FunctionName: nameOf(config, name), Payload: JSON.stringify(event) });
      const { Payload, FunctionError } = await lambda.send(call);
      if (FunctionError || !Payload) throw new Error(`${name} failed: ${Payload?.transformToString()}`);
      return JSON.parse(Payload.transformToString());
    },
    (error) => notice(`api: ${describeError(error)}`),
  );
}
