import { toPublishedEvent } from '../../events/published.ts';
import { journal } from '../../shared/ledger/journal.ts';
import { showTransaction } from '../../shared/operations/transactions/show-transaction.ts';
import { keyedPipeline } from './keyed-pipeline.ts';

export const decision = { url: 'https://issuer.invalid/decide', secret: { env: 'DECISION_SECRET' } };
export const approval = { decision: 'approve' };

/** A service in this process. `answer` is given each request's `data`, and returns JSON, text, or `{ fault }`. */
export function memoryService(answer = () => approval) {
  const service = { asked: [], bodies: [], answer };
  service.call = async ({ body }) => {
    const { data } = JSON.parse(body);
    service.asked.push(data);
    service.bodies.push(body);
    const given = await service.answer(data);
    if (given.fault) return { ...given, reason: 'the test' };
    return { body: typeof given === 'string' ? given : JSON.stringify(given) };
  };
  return service;
}

/** What the host has published about card messages, with those of one moment in the order of their commits. */
export async function publishedBy({ table }) {
  const entries = (await Array.fromAsync(table.scan(['journal']))).map(journal.parse);
  return JSON.parse(JSON.stringify(entries.filter(({ event }) => event !== 'opening').map(toPublishedEvent)));
}

/** `keyedPipeline`, whose product `full` asks `host.service`. */
export async function askingPipeline(answer, { product, settings, ...rest } = {}) {
  const service = memoryService(answer);
  const host = await keyedPipeline({
    product: { decision: { ...decision, ...settings }, ...product },
    decisionService: service.call,
    ...rest,
  });
  const shown = async (id) => (await showTransaction(host.ports, { name: 'test' }, { id })).value;
  return { ...host, service, pan: await host.issue(), published: () => publishedBy(host), shown };
}

/** The request of a terminal that takes a partial approval. */
export const inPart = (message) => ({ ...message, as: () => ({ acceptsPartial: true }) });
