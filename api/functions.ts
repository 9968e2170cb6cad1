import type { FunctionSpec } from '../events/topology.ts';

const both = { inputs: [], outputs: [], table: 'write' } as const;

/** The API's rows of the topology. Beside what stands here, `api` may unwrap the vault's hash key, and no other key. */
export const apiFunctions = {
  api: { name: 'api', entry: 'functions/api/handler.ts', ...both, keys: {} },
  'card-data': {
    name: 'card-data',
    entry: 'functions/card-data/handler.ts',
    ...both,
    keys: { pan: 'unwrap', payment: 'unwrap' },
  },
} as const satisfies Record<string, FunctionSpec>;

export type ApiFunctionName = keyof typeof apiFunctions;
