import { allStages, fuse } from '../../functions/pipeline.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { issueCard } from '../conformance/issuer.ts';
import { approval, decision, memoryService } from '../support/decision-service.ts';
import { hold, purchase } from '../support/messages.ts';

const link = 'bank';

/** On an externally funded card: an approved hold, an answer that came too late, and a question that is still open. */
export async function decisionTraffic(host) {
  const { config } = host.ports;
  const pan = await issueCard(host, { currency: '840', balanceMinor: 0n });
  const asking = (product) => ({
    ...product,
    funding: 'external',
    decision: { ...decision, timeoutMs: 1_500, fallback: 'decline' },
  });
  const products = Object.fromEntries(Object.entries(config.products).map(([name, each]) => [name, asking(each)]));
  const service = memoryService();
  const run = fuse(
    allStages({ ...host.ports, config: { ...config, products }, decisionService: service.call }, host.keys),
  );
  const send = (message) => run(host.arrival(link, compileLink(config.links[link]).codec.pack(message)));

  await send(hold(pan, 100));
  service.answer = () => {
    host.clock.nowMs += 60_000;
    return approval;
  };
  await send(purchase(pan, 200));
  await new Promise((asked) => {
    service.answer = () => new Promise(asked);
    void send(purchase(pan, 300));
  });
}
