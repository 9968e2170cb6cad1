import type { FunctionSpec } from '../events/topology.ts';
import { apiKeyPartition } from '../shared/access/api-keys.ts';
import { sessionPartition } from '../shared/access/sessions.ts';
import { hashKeyContext, hashKeyRef } from '../shared/cards/hashing-vault.ts';
import { rootKey } from '../shared/cards/pan-vault.ts';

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

/**
 * The partitions that `api` may not write. With an API key or a session of its own making, it could ask `card-data` for
 * what it cannot decrypt.
 */
export const closedToApi = [apiKeyPartition, sessionPartition, rootKey.key.pk, hashKeyRef.key.pk];

export type ApiFunctionName = keyof typeof apiFunctions;
