import * as z from 'zod';
import { acceptorSchema } from '../../model/acceptor.ts';
import { clearedView, toClearedView } from '../../model/cleared-view.ts';
import { disputeEventSchema } from '../../model/dispute-step.ts';
import { traceSchema } from '../../model/message.ts';
import { minorText, moneyView, toMoneyView } from '../../model/money-view.ts';
import { particularsShape } from '../../model/particulars.ts';
import { resultSchema } from '../../model/result.ts';
import { checksSchema } from '../../model/verdicts.ts';
import { firedRuleSchema } from '../../risk/rule.ts';
import { bookSchema, type Leg, netLegs } from '../legs/leg.ts';
import { legsOf } from '../legs/legs.ts';
import type { Movement } from '../rules/account.ts';
import { showConsultation, shownConsultationSchema } from '../rules/consultation.ts';
import { feeLineSchema, netFeeLines } from '../rules/fee-line.ts';
import { billingOf, type JournalEntry, journalEventSchema } from '../rules/journal-entry.ts';
import type { DecisionRecord } from '../rules/transaction.ts';
import { declineReason } from './decline-reason.ts';

/** In the account's currency, with fees, and above zero for a debit. */
export const figuresView = {
  heldMinor: minorText,
  postedMinor: minorText,
  fees: z.array(feeLineSchema.extend({ heldMinor: minorText, postedMinor: minorText }).meta({ id: 'Fee' })),
};

export function toFiguresView(all: readonly Movement[], accountId: string | undefined) {
  const movements = all.filter((each) => each.accountId === accountId);
  const sum = (figure: (movement: Movement) => bigint) => String(movements.reduce((a, each) => a + figure(each), 0n));
  return {
    heldMinor: sum(({ ledgerMinor, availableMinor }) => ledgerMinor - availableMinor),
    postedMinor: sum(({ ledgerMinor }) => -ledgerMinor),
    fees: netFeeLines(movements.flatMap(({ fees = [] }) => fees)).map((fee) => ({
      ...fee,
      heldMinor: String(fee.heldMinor),
      postedMinor: String(fee.postedMinor),
    })),
  };
}

const legView = z
  .object({ book: bookSchema, name: z.string().optional(), side: z.enum(['debit', 'credit']), amount: moneyView })
  .meta({ id: 'Leg' });

const toLegView = ({ book, name, currency, minor }: Leg) => ({
  book,
  name,
  side: minor < 0n ? 'credit' : 'debit',
  amount: toMoneyView({ currency, minor: minor < 0n ? -minor : minor }),
});

const eventTypeSchema = z.enum([
  ...journalEventSchema.exclude(['opening', 'credit', 'debit', 'transfer', 'void', 'upstream']).options,
  ...(['incremental', 'replacement', 'completion', 'adjustment', 'time-out-reversal'] as const),
]);

/**
 * One journal entry of a transaction. What only some entries have, such as a presentment's or a dispute's details, goes
 * here as an optional property, and into `toEventView`.
 */
export const eventView = z
  .object({
    /** That of the published event. */
    id: z.string(),
    type: eventTypeSchema,
    at: z.iso.datetime(),
    amount: moneyView.optional(),
    billingAmount: moneyView.optional(),
    result: resultSchema.optional(),
    reason: z.string().optional(),
    ...figuresView,
    checks: checksSchema,
    rules: z.array(firedRuleSchema),
    approvalCode: z.string().optional(),
    trace: traceSchema.optional(),
    acceptor: acceptorSchema.optional(),
    ...particularsShape,
    memo: z.string().optional(),
    clearing: clearedView.optional(),
    decision: shownConsultationSchema.optional(),
    dispute: disputeEventSchema.pick({ id: true, step: true, status: true }).optional(),
    legs: z.array(legView),
  })
  .meta({ id: 'TransactionEvent' });
export type EventView = z.output<typeof eventView>;

function typeOf({ event }: JournalEntry, decision: DecisionRecord | undefined) {
  if (event === 'void') return 'time-out-reversal';
  return event === 'authorization' || event === 'advice' ? (decision?.terms?.follows?.relation ?? event) : event;
}

/** `decision` is the one that this entry records, if any. Parsing drops what is the journal's own business. */
export function toEventView(entry: JournalEntry, accountId: string | undefined, decision?: DecisionRecord): EventView {
  const [amount, billingAmount] = [entry.amount, billingOf(entry)].map((each) => each && toMoneyView(each));
  return eventView.parse({
    ...entry,
    type: typeOf(entry, decision),
    at: new Date(entry.atMs).toISOString(),
    amount,
    billingAmount,
    reason: decision && !decision.terms ? declineReason(decision) : undefined,
    ...toFiguresView(entry.movements, accountId),
    clearing: entry.clearing && toClearedView(entry.clearing),
    legs: netLegs(legsOf(entry)).map(toLegView),
    checks: decision?.checks ?? {},
    rules: entry.rules ?? [],
    decision: entry.consultation && showConsultation(entry.consultation),
  });
}
