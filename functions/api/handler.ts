import { createApi } from '../../api/app.ts';
import { functionPorts } from '../../api/function-ports.ts';
import { gatewayHandler } from '../../api/gateway-handler.ts';
import { routes } from '../../api/routes.ts';
import { withoutCardData } from '../../api/without-card-data.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { openHashingVault } from '../../shared/cards/hashing-vault.ts';

const runtime = functionRuntime('api');
const ports = withoutCardData(functionPorts(runtime, openHashingVault));

export const handler = gatewayHandler(runtime, createApi({ routes, ports }));
