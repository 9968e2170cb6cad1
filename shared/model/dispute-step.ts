import * as z from 'zod';
import { moneySchema } from './money.ts';

export const disputeStatusSchema = z.enum(['open', 'charged-back', 'represented', 'won', 'lost', 'withdrawn']);
export type DisputeStatus = z.infer<typeof disputeStatusSchema>;

/** The steps that move money between the issuer and the network. */
export const networkStepSchema = z.enum(['chargeback', 'second-presentment']);
export type NetworkStep = z.infer<typeof networkStepSchema>;

export const disputeStepSchema = z.enum([
  'opened',
  'provisional-credit',
  ...networkStepSchema.options,
  /** The network reported a step that an operator had recorded already. */
  'confirmed',
  'won',
  'lost',
  'withdrawn',
]);
export type DisputeStep = z.infer<typeof disputeStepSchema>;

/** What the journal says of one step of a dispute. The amounts are changes, in the account's currency. */
export const disputeEventSchema = z.object({
  id: z.string(),
  step: disputeStepSchema,
  status: disputeStatusSchema,
  /** What the network pays the issuer. Below zero if it takes money back. */
  recovered: moneySchema.optional(),
  /** What the issuer won after a second presentment, which the network pays as a fee collection. */
  awarded: moneySchema.optional(),
  writtenOff: moneySchema.optional(),
});
export type DisputeEvent = z.infer<typeof disputeEventSchema>;

/** What a peer's message says of the transaction that is in dispute. */
export const disputedSchema = z.object({
  /** Absent where the message does not say which step it is. */
  step: networkStepSchema.optional(),
  amount: moneySchema,
  /** The keys under which that transaction may be known. */
  originals: z.array(z.string()).optional(),
});
export type Disputed = z.infer<typeof disputedSchema>;
