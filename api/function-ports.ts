import { setTimeout } from 'node:timers/promises';
import { hostPorts } from '../events/host-ports.ts';
import { keyStoreOf } from '../events/key-ports.ts';
import { queuePorts } from '../events/queue-ports.ts';
import type { Runtime } from '../events/runtime.ts';
import type { openPanVault } from '../shared/cards/pan-vault.ts';
import { reachOf } from '../shared/platform/aws/resources.ts';
import { localPorts } from './local-ports.ts';
import type { ApiPorts } from './ports.ts';

/** The ports of the API's two functions, on AWS and under `authline dev`. */
export function functionPorts(runtime: Runtime, openVault: typeof openPanVault): ApiPorts {
  const ports = hostPorts(runtime, openVault);
  return {
    ...ports,
    ...localPorts,
    ...queuePorts(runtime),
    sleep: setTimeout,
    keys: keyStoreOf(runtime, ports),
    webhookKms: runtime.kmsKey('pan'),
    reach: reachOf(runtime.resources),
  };
}
