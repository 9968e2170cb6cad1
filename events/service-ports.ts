import { decisionsOf } from '../shared/config/decision.ts';
import type { DecisionService } from '../shared/ledger/decision-service/service.ts';
import type { LedgerPorts } from '../shared/ledger/ports.ts';
import { reachOf } from '../shared/platform/aws/resources.ts';
import type { Runtime } from './runtime.ts';

/**
 * The clients are loaded only if a product has a decision service, so that no other host starts more slowly. It does not
 * wait for them, since MiniStack loads a handler by `require`, which refuses a top-level await.
 */
export function withDecisionService<Ports extends LedgerPorts>(
  { config, resources, now }: Runtime,
  ports: Ports,
): Ports {
  if (decisionsOf(config).length === 0) return ports;
  const loading = import('./decision-service.ts').then(({ decisionService }) =>
    decisionService({ reach: reachOf(resources), env: process.env, now }),
  );
  const decisionService: DecisionService = async (call) => (await loading)(call);
  return { ...ports, decisionService };
}
