import { hostPorts } from '../events/host-ports.ts';
import { keyStoreOf } from '../events/key-ports.ts';
import type { Runtime } from '../events/runtime.ts';
import type { ApiPorts } from './ports.ts';

/** The ports of the API's two functions, on AWS and under `authline dev`. */
export function functionPorts(runtime: Runtime): ApiPorts {
  const ports = hostPorts(runtime);
  return { ...ports, keys: keyStoreOf(runtime, ports) };
}
