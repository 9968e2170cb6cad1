import { decisionsOf } from '../shared/config/decision.ts';
import type { LedgerPorts } from '../shared/ledger/ports.ts';
import { reachOf } from '../shared/platform/aws/resources.ts';
import type { Runtime } from './runtime.ts';

/** The clients are loaded only if a product has a decision service, so that no other host starts more slowly. */
export async function withDecisionService<Ports extends LedgerPorts>(
  { config, resources, now }: Runtime,
  ports: Ports,
): Promise<Ports> {
  if (decisionsOf(config).length === 0) return ports;
  const { decisionService } = await import('./decision-service.ts');
  return { ...ports, decisionService: decisionService({ reach: reachOf(resources), env: process.env, now }) };
}
