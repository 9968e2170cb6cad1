import * as z from 'zod';
import { moneySchema } from '../model/money.ts';
import { resultSchema } from '../model/result.ts';
import { itemKind } from '../platform/table/item-kind.ts';

const sentSchema = z.object({
  /** The packed message in base64, encrypted. */
  message: z.string(),
  /** Absent until the reply has come. */
  outcome: z
    .object({ result: resultSchema, approvalCode: z.string().optional(), rrn: z.string().optional() })
    .optional(),
});
export type Sent = z.infer<typeof sentSchema>;

/** What a simulated terminal remembers of a sale, so that it can complete or reverse it. */
const simulationSchema = z.object({
  isHold: z.boolean(),
  encryptedPan: z.string(),
  expiry: z.string(),
  amount: moneySchema,
  mcc: z.string(),
  first: sentSchema,
  completion: sentSchema.optional(),
});
export type Simulation = z.infer<typeof simulationSchema>;

const simulations = itemKind('simulation', simulationSchema);

/** By the id of the transaction that the first message made. */
export const simulationRef = (transactionId: string) => simulations.at(`simulation#${transactionId}`);
