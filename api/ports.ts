import type { HostPorts } from '../shared/cards/ports.ts';
import type { KeyStore } from '../shared/hsm/key-store/key-store.ts';
import type { QueuePorts, WaitingPorts, WebhookPorts } from '../shared/operations/ports.ts';
import type { SimulationPorts } from '../shared/operations/simulate/terminal.ts';

/**
 * What routes hand to operations. Unless a route is marked `cardData`, its vault only hashes, and any use of a payment
 * key fails.
 */
export interface ApiPorts extends HostPorts, WebhookPorts, SimulationPorts, WaitingPorts, Omit<QueuePorts, 'events'> {
  readonly keys: KeyStore;
}
