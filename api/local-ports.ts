import type { ApiPorts } from './ports.ts';

/** Empty when deployed. `authline dev` fills it before it loads the handlers. */
export const localPorts: { dialEdge?: ApiPorts['dialEdge'] } = {};
