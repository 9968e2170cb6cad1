import { createApi } from '../../api/app.ts';
import { routesOfCardData } from '../../api/function-for.ts';
import { functionPorts } from '../../api/function-ports.ts';
import { gatewayHandler } from '../../api/gateway-handler.ts';
import { oidcSecret } from '../../api/sign-in/oidc-secret.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { shareHashKey } from '../../shared/cards/hashing-vault.ts';
import { openPanVault } from '../../shared/cards/pan-vault.ts';

const runtime = functionRuntime('card-data');
const usual = functionPorts(runtime, openPanVault);
const ports = {
  ...usual,
  oidcSecret: oidcSecret(runtime.config, usual.reach, process.env),
  // Where people sign in through a provider, nobody may ever make an API key from the command line.
  shareHashKey: () => shareHashKey(usual.table, runtime.kmsKey('pan')),
};

export const handler = gatewayHandler(runtime, createApi({ routes: routesOfCardData, ports, cardDataPorts: ports }));
