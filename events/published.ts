import * as z from 'zod';
import { internal, type Movement } from '../shared/ledger/rules/account.ts';
import { showConsultation, shownConsultationSchema } from '../shared/ledger/rules/consultation.ts';
import { feeLineSchema } from '../shared/ledger/rules/fee-line.ts';
import type { JournalEntry } from '../shared/ledger/rules/journal-entry.ts';
import { billingOf, journalEventSchema } from '../shared/ledger/rules/journal-entry.ts';
import { acceptorSchema } from '../shared/model/acceptor.ts';
import { payeeSchema } from '../shared/model/card-request.ts';
import { clearedView, toClearedView } from '../shared/model/cleared-view.ts';
import { findCurrency } from '../shared/model/currency.ts';
import { disputeEventSchema } from '../shared/model/dispute-step.ts';
import { traceSchema } from '../shared/model/message.ts';
import type { Money } from '../shared/model/money.ts';
import { particularsShape } from '../shared/model/particulars.ts';
import { firedRuleSchema } from '../shared/risk/rule.ts';

const minor = z.string().regex(/^-?\d+$/);
const currency = { currency: z.string(), exponent: z.int().optional() };
const money = z.object({ minor, ...currency }).optional();
const balanceChange = z.object({ accountId: z.string(), ...currency, ledgerMinor: minor, availableMinor: minor });

/** What the user's own systems read from the `published` queue. Later releases may add properties and values. */
export const publishedEventSchema = z.object({
  version: z.literal(1),
  /** The same on every delivery. */
  id: z.string(),
  event: journalEventSchema,
  at: z.iso.datetime(),
  balanceChanges: z.array(balanceChange),
  /** What the issuer is to book for externally funded cards. No balance here has changed by it. */
  externalChanges: z.array(balanceChange).optional(),
  /** The fees within those changes. Above zero is charged, and below zero given back. */
  fees: z.array(feeLineSchema.extend({ ...currency, heldMinor: minor, postedMinor: minor })).optional(),
  link: z.string().optional(),
  businessDay: z.string().optional(),
  transactionId: z.string().optional(),
  /** The `id` of the transaction that the API shows, which is the same for every message of a purchase. */
  lifecycleId: z.string().optional(),
  cardId: z.string().optional(),
  posting: z.string().optional(),
  type: z.string().optional(),
  result: z.string().optional(),
  amount: money,
  /** The amount in the account's currency, without fees. */
  billingAmount: money,
  approvalCode: z.string().optional(),
  trace: traceSchema.optional(),
  acceptor: acceptorSchema.optional(),
  payee: payeeSchema.optional(),
  ...particularsShape,
  rules: z.array(firedRuleSchema).optional(),
  /** What the product's decision service answered. `result` is what counts. */
  decision: shownConsultationSchema.optional(),
  memo: z.string().optional(),
  clearing: clearedView.optional(),
  dispute: disputeEventSchema.extend({ recovered: money, awarded: money, writtenOff: money }).optional(),
});
export type PublishedEvent = z.infer<typeof publishedEventSchema>;

const described = (code: string) => ({ currency: code, exponent: findCurrency(code)?.exponent });
const publishedMoney = (each?: Money) => each && { minor: `${each.minor}`, ...described(each.currency) };

const publishedDispute = ({ dispute }: JournalEntry): PublishedEvent['dispute'] =>
  dispute && {
    ...dispute,
    recovered: publishedMoney(dispute.recovered),
    awarded: publishedMoney(dispute.awarded),
    writtenOff: publishedMoney(dispute.writtenOff),
  };

function publishedFees({ movements }: JournalEntry): PublishedEvent['fees'] {
  const lines = movements.flatMap(({ currency: code, fees = [] }) =>
    fees.map((fee) => ({
      ...fee,
      ...described(code),
      heldMinor: `${fee.heldMinor}`,
      postedMinor: `${fee.postedMinor}`,
    })),
  );
  return lines.length > 0 ? lines : undefined;
}

function publishedChanges({ movements }: JournalEntry): Pick<PublishedEvent, 'balanceChanges' | 'externalChanges'> {
  const shown = (each: Movement) => ({
    accountId: each.accountId,
    ...described(each.currency),
    ledgerMinor: `${each.ledgerMinor}`,
    availableMinor: `${each.availableMinor}`,
  });
  const externalChanges = movements.filter(({ external }) => external).map(shown);
  return { balanceChanges: internal(movements).map(shown), ...(externalChanges.length > 0 && { externalChanges }) };
}

/** Parsing drops what is the journal's own business. */
export const toPublishedEvent = (entry: JournalEntry): PublishedEvent =>
  publishedEventSchema.parse({
    ...entry,
    version: 1,
    at: new Date(entry.atMs).toISOString(),
    amount: publishedMoney(entry.amount),
    clearing: entry.clearing && toClearedView(entry.clearing),
    dispute: publishedDispute(entry),
    billingAmount: publishedMoney(billingOf(entry)),
    fees: publishedFees(entry),
    ...publishedChanges(entry),
    decision: entry.consultation && showConsultation(entry.consultation),
  });
