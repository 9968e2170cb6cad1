import type { KeyStore } from '../shared/hsm/key-store/key-store.ts';
import type { ApiKeyPorts, QueuePorts, WaitingPorts, WebhookPorts } from '../shared/operations/ports.ts';
import type { SimulationPorts } from '../shared/operations/simulate/terminal.ts';

/**
 * What routes hand to operations. Unless a route is marked `cardData`, its vault only hashes, and any use of a payment
 * key fails.
 */
export interface ApiPorts extends ApiKeyPorts, WebhookPorts, SimulationPorts, WaitingPorts, Omit<QueuePorts, 'events'> {
  readonly keys: KeyStore;
  /** Only `card-data` has this one and `shareHashKey`. */
  readonly oidcSecret?: () => Promise<string | undefined>;
}
