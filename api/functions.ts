import type { FunctionSpec } from '../events/topology.ts';
import { hashKeyContext } from '../shared/cards/hashing-vault.ts';

const both = { inputs: [], outputs: [], table: 'write' } as const;

/** The API's rows of the topology. */
export const apiFunctions = {
  api: {
    name: 'api',
    entry: 'functions/api/handler.ts',
    ...both,
    outputs: ['jobs', 'advice-retry'],
    redrives: true,
    keys: {},
    unwrapsOnly: hashKeyContext.purpose,
  },
  'card-data': {
    name: 'card-data',
    entry: 'functions/card-data/handler.ts',
    ...both,
    // It wraps the secrets of webhooks under the PAN key.
    keys: { pan: 'wrap', payment: 'unwrap' },
    outputs: ['clearing'],
  },
} as const satisfies Record<string, FunctionSpec>;

export type ApiFunctionName = keyof typeof apiFunctions;
