import { openKeyStore } from '../shared/hsm/key-store/key-store.ts';
import type { ApiPorts } from './ports.ts';

function refuse(): never {
  throw new Error('only a route that is marked `cardData` may use card data or a payment key');
}

/** Takes away what IAM denies to the `api` function, so that a route that is wrongly marked fails locally too. */
export function withoutCardData(ports: ApiPorts): ApiPorts {
  const table = { ...ports.table, get: refuse };
  const kms = { generateDataKey: refuse, wrap: refuse, unwrap: refuse };
  return {
    ...ports,
    vault: async () => ({ ...(await ports.vault()), encrypt: refuse, decrypt: refuse }),
    webhookKms: kms,
    keys: openKeyStore({ table, kms, now: ports.now, demo: false }),
  };
}
