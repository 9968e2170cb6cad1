import { createApi } from '../../api/app.ts';
import { functionPorts } from '../../api/function-ports.ts';
import { gatewayHandler } from '../../api/gateway-handler.ts';
import { routes } from '../../api/routes.ts';
import { serveConsole } from '../../api/serve-console.ts';
import { withoutCardData } from '../../api/without-card-data.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { openHashingVault } from '../../shared/cards/hashing-vault.ts';
import { consoleFolder } from '../../shared/platform/console-folder.ts';

const runtime = functionRuntime('api');
const ports = withoutCardData(functionPorts(runtime, openHashingVault));

export const handler = gatewayHandler(runtime, createApi({ routes, ports, pages: serveConsole(consoleFolder) }));
