import * as z from 'zod';
import { acceptorSchema } from '../../model/acceptor.ts';
import { payeeSchema } from '../../model/card-request.ts';
import { disputeEventSchema } from '../../model/dispute-step.ts';
import { currencyText, minorText, moneyView } from '../../model/money-view.ts';
import { particularsOf, particularsShape } from '../../model/particulars.ts';
import { resultSchema } from '../../model/result.ts';
import { transactionTypeSchema } from '../../model/transaction-type.ts';
import { withFeesRecovered } from '../legs/released-fees.ts';
import { isDecision, type JournalEntry } from '../rules/journal-entry.ts';
import { statusOf } from '../rules/lifecycle.ts';
import { balanceImpact, holdsFunds } from '../rules/replacement-amount.ts';
import { type Transaction, transactionStatusSchema } from '../rules/transaction.ts';
import { declineReason } from './decline-reason.ts';
import { eventView, figuresView, toEventView, toFiguresView } from './event-view.ts';
import type { StoredLifecycle } from './read-lifecycle.ts';

/** A lifecycle as the API and the commands show it. The acceptor, the wallet and the like are its leading message's. */
export const transactionView = z
  .object({
    id: z.string(),
    cardId: z.string(),
    /** Null for a card that is unknown, or another issuer's. */
    accountId: z.string().nullable(),
    link: z.string(),
    type: transactionTypeSchema,
    status: transactionStatusSchema,
    result: resultSchema,
    /** Why it was declined, in plain words. */
    reason: z.string().nullable(),
    amount: moneyView.optional(),
    /** The account's, in which the figures are. */
    currency: currencyText.optional(),
    ...figuresView,
    /** For a transfer: the account that it pays, and what that has been paid. */
    toAccountId: z.string().optional(),
    transferredMinor: minorText.optional(),
    acceptor: acceptorSchema.optional(),
    ...particularsShape,
    payee: payeeSchema.optional(),
    rrn: z.string().optional(),
    approvalCode: z.string().optional(),
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
    /** When what it holds will be let go. */
    expiresAt: z.iso.datetime().optional(),
    /** Each with its present status. Its steps are among the events. */
    disputes: z.array(disputeEventSchema.pick({ id: true, status: true })),
    events: z.array(eventView),
  })
  .meta({ id: 'Transaction' });
export type TransactionView = z.output<typeof transactionView>;

/** The member that speaks for the purchase: the first that was approved and followed no other, if there is one. */
function leading(members: readonly Transaction[]): Transaction | undefined {
  const rank = ({ decision }: Transaction) => (decision?.terms ? (decision.terms.follows ? 1 : 0) : 2);
  return members.toSorted((a, b) => rank(a) - rank(b) || (a.decision?.atMs ?? 0) - (b.decision?.atMs ?? 0))[0];
}

/** Within a millisecond, a message comes before what acts on it. */
function oldestFirst(entries: readonly JournalEntry[], leadId: string): JournalEntry[] {
  const rank = (entry: JournalEntry) => (entry.id === leadId ? 0 : isDecision(entry) ? 1 : 2);
  return entries.toSorted((a, b) => a.atMs - b.atMs || rank(a) - rank(b) || (a.id < b.id ? -1 : 1));
}

const timeOf = (atMs: number): string => new Date(atMs).toISOString();

export function toTransactionView(lifecycle: StoredLifecycle): TransactionView {
  const { id, atMs, accountId, toAccountId, members } = lifecycle;
  const lead = leading(members);
  if (!lead?.decision) throw new Error(`transaction ${id} has no decision`);
  const { cardId, type, outcome, terms, trace } = lead.decision;
  const entries = oldestFirst(lifecycle.entries, lead.id);
  const decisionOf = (entry: JournalEntry) => members.find((each) => each.id === entry.id)?.decision;
  const events = entries.map((entry) => toEventView(withFeesRecovered(entry, members), accountId, decisionOf(entry)));
  const first = events.find((event) => event.id === lead.id);
  // The ledger moves accounts by the change in these impacts, so the figures cannot differ from the balances.
  const movements = [
    ...members.flatMap(balanceImpact),
    ...entries.flatMap((entry) => (entry.transactionId === undefined ? entry.movements : [])),
  ];
  const expiries = members.filter(holdsFunds).flatMap(({ decision }) => decision?.terms?.expiresAtMs ?? []);
  const status = statusOf(members);
  const steps = entries.flatMap(({ dispute }) => dispute ?? []);
  return {
    ...{ id, cardId, accountId: accountId ?? null, link: lead.link, type, status, result: outcome.result },
    reason: status === 'declined' ? declineReason(lead.decision) : null,
    amount: first?.amount,
    currency: terms?.currencies.billed ?? first?.billingAmount?.currency,
    ...toFiguresView(movements, accountId),
    toAccountId,
    transferredMinor: toAccountId && String(-BigInt(toFiguresView(movements, toAccountId).postedMinor)),
    acceptor: first?.acceptor,
    ...particularsOf(first ?? {}),
    payee: entries.find((entry) => entry.id === lead.id)?.payee,
    rrn: trace.rrn,
    approvalCode: outcome.approvalCode,
    createdAt: timeOf(atMs),
    updatedAt: events.at(-1)?.at ?? timeOf(atMs),
    expiresAt: expiries.length > 0 ? timeOf(Math.max(...expiries)) : undefined,
    disputes: [...new Map(steps.map((each) => [each.id, { id: each.id, status: each.status }])).values()],
    events,
  };
}
