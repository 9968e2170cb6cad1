import { type DecisionSettings, replyMarginMs } from '../../config/decision.ts';
import type { LedgerPorts } from '../ports.ts';
import type { Consultation, ServiceFault } from '../rules/consultation.ts';
import type { Arrival } from '../work.ts';
import { readAnswer } from './answer.ts';
import type { RequestData } from './request.ts';
import type { ServiceReply } from './service.ts';

/** What an attempt at a commit gives in place of a reply, when the product's service must be asked first. */
export class Question {
  readonly requestId: string;
  readonly settings: DecisionSettings;
  readonly arrival: Arrival;
  readonly data: RequestData;

  constructor(given: Question) {
    this.requestId = given.requestId;
    this.settings = given.settings;
    this.arrival = given.arrival;
    this.data = given.data;
  }
}

function call({ decisionService }: LedgerPorts, question: Question, atMs: number, timeoutMs: number) {
  if (!decisionService) throw new Error('this function cannot reach a decision service');
  const { settings, requestId } = question;
  const data = { ...question.data, requestId, respondBy: new Date(atMs + timeoutMs).toISOString() };
  const body = JSON.stringify({ type: 'authorization.request', timestamp: new Date(atMs).toISOString(), data });
  return decisionService({ settings, requestId, body, timeoutMs });
}

async function ask(ports: LedgerPorts, question: Question): Promise<Consultation> {
  const { log, now } = ports;
  const { settings, arrival, requestId, data } = question;
  const askedAtMs = now();
  const timeoutMs = Math.min(settings.timeoutMs, arrival.deadlineAtMs - replyMarginMs - askedAtMs);
  const late: ServiceReply = { fault: 'timed-out', reason: `no answer within ${Math.max(timeoutMs, 0)} ms` };
  const reply = timeoutMs > 0 ? await call(ports, question, askedAtMs, timeoutMs) : late;
  const elapsedMs = now() - askedAtMs;
  if (timeoutMs > 0) log.time('decision-latency', elapsedMs);

  function fallBack(given: ServiceFault, reason: string): Consultation {
    // Otherwise a flood that made the host late would switch the service off, and approve everything.
    const fault = given === 'timed-out' && timeoutMs < settings.timeoutMs / 2 ? 'no-time' : given;
    const fallback = fault === 'no-time' ? 'decline' : settings.fallback;
    const { id: correlationId, link } = arrival;
    log.event('decision-fallback', { correlationId, link, product: data.product, fault, reason, fallback });
    return { requestId, fault, fallback, elapsedMs };
  }

  if ('fault' in reply) return fallBack(reply.fault, reply.reason);
  const answer = readAnswer(reply.body, data);
  return typeof answer === 'string' ? fallBack('bad-answer', answer) : { requestId, ...answer, elapsedMs };
}

/**
 * Makes a commit, and if that only gives a question, asks it and makes the commit again with the answer. No retry and no
 * card's turn waits for the service.
 */
export async function consulting<Done>(
  ports: LedgerPorts,
  commit: (consultation: Consultation | undefined) => Promise<Done | Question>,
): Promise<Done> {
  let done = await commit(undefined);
  while (done instanceof Question) done = await commit(await ask(ports, done));
  return done;
}
