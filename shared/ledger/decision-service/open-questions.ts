import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { decisionsOf } from '../../config/decision.ts';
import { moneySchema } from '../../model/money.ts';
import { transactionTypeSchema } from '../../model/transaction-type.ts';
import { describeError } from '../../platform/log/log.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import { shardOf } from '../../platform/table/shard.ts';
import { sweepDue } from '../../platform/table/sweep-due.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountPartition, writeEntry } from '../journal.ts';
import type { Consultation } from '../rules/consultation.ts';
import type { Arrival, Work } from '../work.ts';
import type { RequestData } from './request.ts';

// A service may set money aside when it approves, so it must learn what became of every request. Each is stored before
// it is sent, and is deleted by the commit that writes the one journal entry about it.

const openQuestionSchema = z.object({
  requestId: z.string(),
  arrivalId: z.string(),
  link: z.string(),
  transactionId: z.string(),
  lifecycleId: z.string(),
  cardId: z.string(),
  accountId: z.string(),
  type: transactionTypeSchema,
  amount: moneySchema,
  /** By then, the function that asked has committed or died. */
  abandonedAtMs: z.int(),
});
type OpenQuestion = z.infer<typeof openQuestionSchema>;

const abandonedAfterMs = 30_000;
const lists = Array.from({ length: 16 }, (_, shard) => `questions#${shard}`);

export const openQuestions = itemKind('question', openQuestionSchema, ({ requestId, abandonedAtMs }) => ({
  dueList: lists[shardOf(requestId, lists.length)],
  dueAtMs: abandonedAtMs,
}));

const questionRef = (link: string, arrivalId: string) => openQuestions.at(`question#${link}#${arrivalId}`);

/** Gives the request's id, which is the same for every delivery of one copy of a message while its question is open. */
export async function openQuestion({ unit, vault }: Work, arrival: Arrival, data: RequestData, nowMs: number) {
  const { link, id: arrivalId } = arrival;
  const ref = questionRef(link, arrivalId);
  const requestId = (await unit.read(ref))?.requestId ?? vault.digest('question', link, arrivalId, `${nowMs}`);
  const { id: lifecycleId, transactionId, cardId, accountId, type } = data;
  unit.put(ref, {
    ...{ requestId, arrivalId, link, transactionId, lifecycleId, cardId, accountId, type },
    amount: moneySchema.parse(data.amount),
    abandonedAtMs: nowMs + abandonedAfterMs,
  });
  return requestId;
}

/** Undefined once the question has been closed, after which its answer must not be used. */
export async function findQuestion(unit: UnitOfWork, arrival: Arrival, { requestId }: Consultation) {
  const question = await unit.read(questionRef(arrival.link, arrival.id));
  return question?.requestId === requestId ? question : undefined;
}

/** The caller's commit has the journal entry. */
export const closeQuestion = (unit: UnitOfWork, { link, arrivalId }: OpenQuestion): void =>
  unit.delete(questionRef(link, arrivalId));

/** Closes a question that led to no decision, with a journal entry of its own. */
export function closeUnused(unit: UnitOfWork, question: OpenQuestion, consultation: Consultation, atMs: number): void {
  const { requestId, link, transactionId, lifecycleId, cardId, accountId, type, amount } = question;
  closeQuestion(unit, question);
  writeEntry(unit, accountPartition(accountId), {
    id: `unused:${requestId}`,
    event: 'unused-decision',
    ...{ atMs, link, transactionId, lifecycleId, cardId, type, amount, consultation },
    movements: [],
    totalsEntries: [],
  });
}

/** Closes the questions of functions that died. True if it ran out of time with more to do. */
export async function closeAbandoned(ports: HostPorts): Promise<boolean> {
  if (decisionsOf(ports.config).length === 0) return false;
  return sweepDue(ports, lists, async ({ pk }) => {
    try {
      await transact(ports.table, async (unit) => {
        const question = await unit.read(openQuestions.at(pk));
        if (!question || ports.now() < question.abandonedAtMs) return;
        closeUnused(unit, question, { requestId: question.requestId, fault: 'interrupted' }, ports.now());
      });
      return true;
    } catch (error) {
      ports.log.event('expiry-failed', { item: pk, error: describeError(error) });
      return false;
    }
  });
}
