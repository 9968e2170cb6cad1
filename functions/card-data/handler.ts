import { createApi } from '../../api/app.ts';
import { routesOfCardData } from '../../api/function-for.ts';
import { functionPorts } from '../../api/function-ports.ts';
import { gatewayHandler } from '../../api/gateway-handler.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { openPanVault } from '../../shared/cards/pan-vault.ts';

const runtime = functionRuntime('card-data');
const ports = functionPorts(runtime, openPanVault);

export const handler = gatewayHandler(runtime, createApi({ routes: routesOfCardData, ports, cardDataPorts: ports }));
