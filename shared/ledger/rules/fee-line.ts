import * as z from 'zod';
import { minorSchema } from '../../model/money.ts';

/** One fee, in the account's currency. The cardholder pays what is above zero, and gets back what is below. */
export const feeLineSchema = z.object({
  /** Who earns it. */
  kind: z.enum(['issuer', 'acquirer']),
  /** The product's name for it, or the dialect's. Version 0.1.0 stored the issuer's fees as one sum with no name. */
  name: z.string().optional(),
  heldMinor: minorSchema,
  postedMinor: minorSchema,
});
export type FeeLine = z.infer<typeof feeLineSchema>;

/** A fee before it is known whether it is held or posted. */
export type Charge = Pick<FeeLine, 'kind' | 'name'> & { readonly minor: bigint };

export const totalOf = (charges: readonly Charge[]): bigint => charges.reduce((sum, { minor }) => sum + minor, 0n);

/** Lowers or raises the charges, the last first, until they come to `totalMinor`. */
export function fitted(charges: readonly Charge[], totalMinor: bigint): Charge[] {
  let excess = totalOf(charges) - totalMinor;
  const lowered = charges.toReversed().map((charge) => {
    const { minor } = charge;
    const taken = minor * excess <= 0n ? 0n : minor * minor < excess * excess ? minor : excess;
    excess -= taken;
    return { ...charge, minor: minor - taken };
  });
  return lowered.map((charge, index) => (index === 0 ? { ...charge, minor: charge.minor - excess } : charge)).reverse();
}

export const negatedFee = (line: FeeLine): FeeLine => ({
  ...line,
  heldMinor: -line.heldMinor,
  postedMinor: -line.postedMinor,
});

/** One line for each fee, leaving out those that cancel. */
export function netFeeLines(lines: readonly FeeLine[]): FeeLine[] {
  const net = new Map<string, FeeLine>();
  for (const line of lines) {
    const key = `${line.kind}:${line.name ?? ''}`;
    const { heldMinor = 0n, postedMinor = 0n } = net.get(key) ?? {};
    net.set(key, { ...line, heldMinor: heldMinor + line.heldMinor, postedMinor: postedMinor + line.postedMinor });
  }
  return [...net.values()].filter(({ heldMinor, postedMinor }) => heldMinor !== 0n || postedMinor !== 0n);
}

/** As a property to spread, so that nothing is stored where there is no fee. */
export function withFees(lines: readonly FeeLine[]): { fees?: FeeLine[] } {
  const fees = netFeeLines(lines);
  return fees.length > 0 ? { fees } : {};
}

export const heldFees = (charges: readonly Charge[]) =>
  withFees(charges.map(({ minor, ...fee }) => ({ ...fee, heldMinor: minor, postedMinor: 0n })));

export const postedFees = (charges: readonly Charge[]) =>
  withFees(charges.map(({ minor, ...fee }) => ({ ...fee, heldMinor: 0n, postedMinor: minor })));
