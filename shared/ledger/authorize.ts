import { cardRef } from '../cards/card-items.ts';
import { usesTry } from '../cards/cvv2-tries.ts';
import type { PanVault } from '../cards/pan-vault.ts';
import type { CardOutcome } from '../model/card-outcome.ts';
import { replyFrom } from '../model/card-outcome.ts';
import type { Authorization } from '../model/card-request.ts';
import type { Result } from '../model/result.ts';
import type { Verdicts } from '../model/verdicts.ts';
import { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { accountRef } from './accounts.ts';
import { consulting, Question } from './decision-service/ask.ts';
import { closeQuestion, closeUnused, findQuestion, openQuestion } from './decision-service/open-questions.ts';
import { describeRequest } from './decision-service/request.ts';
import { joinLifecycle } from './lifecycle/join.ts';
import { loadContext } from './load-context.ts';
import type { LedgerPorts } from './ports.ts';
import type { Decision, DecisionContext } from './rules/approval.ts';
import type { Consultation } from './rules/consultation.ts';
import { decide } from './rules/decide.ts';
import { answerCopy } from './rules/repeat.ts';
import type { Transaction } from './rules/transaction.ts';
import { transactionRef } from './transactions.ts';
import type { Arrival, Work } from './work.ts';

/** How a kind of sale is decided and answered. One that hands out goods writes them into the same commit. */
export interface Sale<Reply> {
  decide(work: Work, context: DecisionContext<Authorization>, verdicts: Verdicts): Decision | Promise<Decision>;
  reply(outcome: CardOutcome, transaction: Transaction, vault: PanVault): Reply;
}

export const cardSale: Sale<CardOutcome> = {
  decide: (_work, context, verdicts) => decide(context, verdicts),
  reply: (outcome) => outcome,
};

interface Authorizing {
  readonly request: Authorization;
  readonly verdicts?: Verdicts;
  readonly arrival: Arrival;
  /** The answer to the question that an earlier commit gave. */
  readonly consultation?: Consultation;
}

/**
 * Decides a request within a commit that the caller makes. If the product's service must be asked first, it gives the
 * question: see `consulting`.
 */
export async function decideIn<Reply>(
  ports: LedgerPorts,
  work: Work,
  { request, verdicts = {}, arrival, consultation }: Authorizing,
  sale: Sale<Reply>,
): Promise<Reply | Question> {
  const { unit, vault } = work;
  const [{ context, commit }, question] = await Promise.all([
    loadContext(ports, work, request, arrival),
    consultation && findQuestion(unit, arrival, consultation),
    // Asked for now, the account comes in the same round trip as the card that names it.
    verdicts.accountId && unit.read(accountRef(verdicts.accountId)),
  ]);
  const { transaction, fingerprint, nowMs, cardId, holder } = context;
  const settled = answerCopy(transaction, fingerprint, arrival.id, nowMs >= arrival.deadlineAtMs);
  if (settled) {
    if (settled.transaction) unit.put(transactionRef(transaction.id), settled.transaction);
    if (question && consultation) closeUnused(unit, question, consultation, nowMs);
    return sale.reply(settled.outcome, transaction, vault);
  }
  const decision = await sale.decide(
    work,
    { ...context, transaction: { ...transaction, attempts: [arrival.id] }, consultation: question && consultation },
    verdicts,
  );
  // Without this, a right PIN or CVV2 among many guesses sent at once could pass, or be shown to the service, after the
  // wrong ones had used up the tries.
  if (holder && usesTry(holder.product, verdicts)) unit.check(cardRef(cardId));
  if (decision.unasked && holder?.product.decision) {
    // A copy that has been decided meanwhile makes this one a repeat, which is not asked about.
    unit.check(transactionRef(transaction.id));
    const { unasked, record } = decision;
    // What this would write is dropped, since the request may never be decided.
    const { id } = await joinLifecycle(new UnitOfWork(ports.table), context, { ...record, terms: unasked.terms }, []);
    const data = { id, ...describeRequest(context, holder, unasked, verdicts) };
    const requestId = await openQuestion(work, arrival, data, nowMs);
    return new Question({ requestId, settings: holder.product.decision, arrival, data });
  }
  if (question) closeQuestion(unit, question);
  await commit(decision);
  return sale.reply(replyFrom(decision.record.outcome), { ...transaction, decision: decision.record }, vault);
}

/** Resolves once the decision, the balance, the counters and the totals have committed together. */
export async function authorize<Reply>(
  ports: LedgerPorts,
  authorizing: Authorizing,
  sale: Sale<Reply>,
): Promise<Reply> {
  const vault = await ports.vault();
  return consulting(ports, (consultation) =>
    ports.turns.transact(vault.cardId(authorizing.request.card.pan), (unit, attempt) =>
      decideIn(ports, { unit, attempt, vault }, { ...authorizing, consultation }, sale),
    ),
  );
}

/**
 * The result that the host's own checks would give a request. Nothing is stored, so no service is asked, and it takes no
 * verdicts: a PIN would be a free guess.
 */
export async function previewResult(ports: LedgerPorts, request: Authorization, arrival: Arrival): Promise<Result> {
  const work = { unit: new UnitOfWork(ports.table), attempt: 0, vault: await ports.vault() };
  const decided = await decideIn(ports, work, { request, arrival }, cardSale);
  return decided instanceof Question ? 'approved' : decided.result;
}
