import * as z from 'zod';
import { acceptorSchema } from '../../model/acceptor.ts';
import { payeeSchema } from '../../model/card-request.ts';
import { clearedSchema } from '../../model/cleared.ts';
import { disputeEventSchema } from '../../model/dispute-step.ts';
import { traceSchema } from '../../model/message.ts';
import { moneySchema } from '../../model/money.ts';
import { particularsShape } from '../../model/particulars.ts';
import { resultSchema } from '../../model/result.ts';
import { talliesSchema } from '../../model/tally.ts';
import { postingSchema, transactionTypeSchema } from '../../model/transaction-type.ts';
import { firedRuleSchema } from '../../risk/rule.ts';
import { readTotalsEntries, storeTotalsEntries, totalsEntrySchema } from '../totals/shards.ts';
import { movementSchema } from './account.ts';
import { consultationSchema } from './consultation.ts';
import { storedInputsSchema } from './rule-inputs.ts';

/** Written once, in the commit that it describes. Balances and totals are the sums of these entries. */
const storedSchema = z.object({
  id: z.string(),
  event: z.enum([
    'opening',
    'credit',
    'debit',
    'transfer',
    'authorization',
    'advice',
    'reversal',
    'void',
    'expiry',
    'release',
    'upstream',
    'chargeback',
    'fee-collection',
    'clearing',
    'suspense',
    'dispute',
    'unused-decision',
  ]),
  atMs: z.int(),
  movements: z.array(movementSchema),
  countings: z.array(totalsEntrySchema).default([]),
  /** The rest is there for entries about a card transaction. */
  transactionId: z.string().optional(),
  /**
   * The purchase that it is an event of. That purchase's figures come from its stored transactions, and from the
   * movements of any entry that has this id but no `transactionId`.
   */
  lifecycleId: z.string().optional(),
  /** The transactions that it completes or amends. */
  follows: z.array(z.string()).optional(),
  link: z.string().optional(),
  businessDay: z.string().optional(),
  attemptId: z.string().optional(),
  receivedAtMs: z.int().optional(),
  cardId: z.string().optional(),
  posting: postingSchema.optional(),
  type: transactionTypeSchema.optional(),
  result: resultSchema.optional(),
  /** For a reversal, a time-out reversal (`void`) or an expiry, this is the reversed amount. */
  amount: moneySchema.optional(),
  /** The amount in the account's currency. Read it with `billingOf`, since it is left out where it can be derived. */
  billing: moneySchema.optional(),
  approvalCode: z.string().optional(),
  trace: traceSchema.optional(),
  acceptor: acceptorSchema.optional(),
  payee: payeeSchema.optional(),
  ...particularsShape,
  rules: z.array(firedRuleSchema).optional(),
  consultation: consultationSchema.optional(),
  inputs: storedInputsSchema.optional(),
  /** An operator's reference for a credit, a debit or a transfer. */
  memo: z.string().optional(),
  /** The network's reference for the sale, by which its presentment finds it. */
  networkReference: z.string().optional(),
  /** For a record of a clearing file (`clearing`), and for what an operator did with one in `suspense`. */
  clearing: clearedSchema.optional(),
  dispute: disputeEventSchema.optional(),
  /** What it adds to its day's settlement beside the totals and the files. See settlement-adjustments.ts. */
  adjustments: talliesSchema.optional(),
});
export const journalEventSchema = storedSchema.shape.event;
export type JournalEntry = ReturnType<typeof readTotalsEntries<z.infer<typeof storedSchema>>>;

/** True for the entry of a card message's own decision. */
export const isDecision = ({ id, transactionId }: JournalEntry): boolean => id === transactionId;

/** A decision that follows nothing begins a lifecycle of its own unless it says otherwise, so that is not stored. */
const standsAlone = (entry: JournalEntry): boolean => isDecision(entry) && !entry.follows?.length;

export const journalEntrySchema = storedSchema.transform((stored): JournalEntry => {
  const entry = readTotalsEntries(stored);
  return standsAlone(entry) ? { lifecycleId: entry.id, ...entry } : entry;
});

export const toStoredEntry = (entry: JournalEntry) =>
  storeTotalsEntries(
    standsAlone(entry) && entry.lifecycleId === entry.id ? { ...entry, lifecycleId: undefined } : entry,
  );

/** An entry's amount in the account's currency, without fees. Undefined if the message gave no way to tell. */
export const billingOf = ({ billing, amount, movements }: Pick<JournalEntry, 'billing' | 'amount' | 'movements'>) =>
  billing ?? (amount?.currency === movements[0]?.currency ? amount : undefined);
