import * as z from 'zod';
import { currencyCodeSchema } from '../../model/currency.ts';
import { minorSchema } from '../../model/money.ts';
import { feeLineSchema, negatedFee, withFees } from './fee-line.ts';

export const accountSchema = z.object({
  id: z.string(),
  currency: currencyCodeSchema,
  ledgerMinor: minorSchema,
  /** The ledger balance less what is on hold. Stored, since a write's condition cannot subtract. */
  availableMinor: minorSchema,
  /** The first card to move it, until another did. See lifecycle/sole-card.ts. */
  soleCard: z.object({ id: z.string(), fromMs: z.int(), untilMs: z.int().optional() }).optional(),
  /** Whether its rules' item is worth reading. */
  hasRules: z.boolean().optional(),
  name: z.string().optional(),
  memo: z.string().optional(),
  /** Absent on an account that release 0.1.0 stored. */
  createdAtMs: z.int().optional(),
});
export type Account = z.infer<typeof accountSchema>;

/** A change to one account. */
export const movementSchema = z.object({
  accountId: z.string(),
  currency: currencyCodeSchema,
  ledgerMinor: minorSchema,
  availableMinor: minorSchema,
  /** The issuer books it elsewhere, so it leaves the account's balances alone. */
  external: z.literal(true).optional(),
  /** The fees that are part of it. */
  fees: z.array(feeLineSchema).optional(),
});
export type Movement = z.infer<typeof movementSchema>;

/** Those that change an account's balances. */
export const internal = (movements: readonly Movement[]): Movement[] => movements.filter(({ external }) => !external);

/** One movement per account and kind of funding, leaving out those that cancel. */
export function netMovements(added: readonly Movement[], removed: readonly Movement[] = []): Movement[] {
  const net = new Map<string, Movement>();
  const negated = removed.map((each) => ({
    ...each,
    ledgerMinor: -each.ledgerMinor,
    availableMinor: -each.availableMinor,
    fees: each.fees?.map(negatedFee),
  }));
  for (const { fees = [], ...each } of [...added, ...negated]) {
    const key = each.external ? `${each.accountId}\nexternal` : each.accountId;
    const sum = net.get(key);
    net.set(key, {
      ...each,
      ledgerMinor: each.ledgerMinor + (sum?.ledgerMinor ?? 0n),
      availableMinor: each.availableMinor + (sum?.availableMinor ?? 0n),
      ...withFees([...(sum?.fees ?? []), ...fees]),
    });
  }
  return [...net.values()].filter((each) => each.ledgerMinor !== 0n || each.availableMinor !== 0n || each.fees);
}
