import * as z from 'zod';
import type { Link } from '../../config/link.ts';
import { familyOf } from '../../dialects/engine/profile/response-codes.ts';
import { dayShardSchema } from '../../ledger/totals/shards.ts';
import { traceSchema } from '../../model/message.ts';
import { moneySchema } from '../../model/money.ts';
import { type Result, resultSchema } from '../../model/result.ts';
import { talliesSchema } from '../../model/tally.ts';
import { transactionTypeSchema } from '../../model/transaction-type.ts';

/**
 * A store-and-forward (SAF) message. It is stored by the commit that causes it, and repeated until it is acknowledged.
 */
export const safMessageSchema = z.object({
  id: z.string(),
  link: z.string(),
  /** The canonical kind of the message. */
  topic: z.string(),
  /** `waiting` is for the message before it to be acknowledged or dismissed. */
  state: z.enum(['waiting', 'due', 'parked', 'acknowledged', 'dismissed']),
  /** Encrypted under the PAN vault. Absent once it is settled, or if the dialect could not say it. */
  message: z.string().optional(),
  trace: traceSchema.optional(),
  amount: moneySchema.optional(),
  transactionId: z.string().optional(),
  /** A keyed hash of an operator's order, which tells the same order from another under its reference. */
  contents: z.string().optional(),
  /** What a chargeback or a fee collection added to the totals, which its withdrawal takes back. */
  counted: z
    .object({
      shard: dayShardSchema,
      tallies: talliesSchema,
      type: transactionTypeSchema.optional(),
      cardId: z.string().optional(),
    })
    .optional(),
  disputeId: z.string().optional(),
  after: z.string().optional(),
  followers: z.array(z.string()).default([]),
  /** When it was caused, or last resent by command. */
  sinceMs: z.int(),
  dueAtMs: z.int(),
  sentAtMs: z.int().optional(),
  sends: z.int().default(0),
  /** Sends since the link last came up. They set the delay. */
  misses: z.int().default(0),
  /** Why it is parked. */
  reason: z.string().optional(),
  result: resultSchema.optional(),
});
export type SafMessage = z.infer<typeof safMessageSchema>;

export const isSettled = ({ state }: SafMessage): boolean => state === 'acknowledged' || state === 'dismissed';

export const hasExpired = ({ sinceMs }: SafMessage, { expiryHours }: Link['advices'], nowMs: number): boolean =>
  nowMs - sinceMs >= expiryHours * 3_600_000;

/** The next repeat is due after 1 s, then at doubling intervals, each up to a tenth off. `random` is from 0 to 1. */
export function afterSending(saf: SafMessage, settings: Link['advices'], nowMs: number, random: number): SafMessage {
  const seconds = Math.min(2 ** saf.misses, settings.longestDelaySeconds);
  const dueAtMs = nowMs + Math.round(seconds * (0.9 + random * 0.2)) * 1_000;
  return { ...saf, sends: saf.sends + 1, misses: saf.misses + 1, sentAtMs: nowMs, dueAtMs };
}

export const parked = (saf: SafMessage, reason: string): SafMessage => ({ ...saf, state: 'parked', reason });

/** What a peer's answer means for a store-and-forward message. */
export function verdictOn({ topic }: SafMessage, result: Result): 'acknowledged' | 'try-again' | 'refused' {
  const nothingToUndo = topic === 'reversal' && (result === 'original-not-found' || result === 'already-reversed');
  if (nothingToUndo || familyOf(result) === 'success') return 'acknowledged';
  // Keys that are out of step are mended by a key change, and the next repeat gets a new MAC.
  const passes = result === 'issuer-unavailable' || result === 'system-error' || result === 'bad-mac';
  return passes ? 'try-again' : 'refused';
}
