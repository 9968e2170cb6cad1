import { createApi } from '../../api/app.ts';
import { functionPorts } from '../../api/function-ports.ts';
import { gatewayHandler } from '../../api/gateway-handler.ts';
import { consoleFolder } from '../../api/pages/console-folder.ts';
import { serveConsole } from '../../api/pages/serve-console.ts';
import { routes } from '../../api/routes.ts';
import { withoutCardData } from '../../api/without-card-data.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { openHashingVault } from '../../shared/cards/hashing-vault.ts';

const runtime = functionRuntime('api');
const ports = withoutCardData(functionPorts(runtime, openHashingVault));

export const handler = gatewayHandler(runtime, createApi({ routes, ports, pages: serveConsole(consoleFolder) }));
