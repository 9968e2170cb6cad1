import * as z from 'zod';
import { holdsKnownPan } from '../cards/card-lookup.ts';
import type { PanVault } from '../cards/pan-vault.ts';
import { invalid } from '../platform/refusal.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';

export const labelSchema = (mostLength: number) =>
  z
    .string()
    .min(1)
    .max(mostLength)
    .refine((text) => text.isWellFormed() && !/\p{Cc}/u.test(text), 'expected text without control characters');

const [name, memo] = [labelSchema(60), labelSchema(100)];

/** What people call a card or an account. */
export const labelsInput = { name: name.optional(), memo: memo.optional() };

/** Null removes a label, and one that is left out stays. */
export const labelChangesInput = { name: name.nullish(), memo: memo.nullish() };

interface Labels {
  readonly name?: string;
  readonly memo?: string;
}
type LabelChanges = { readonly [Label in keyof Labels]?: string | null };

/** Another issuer's number counts too, so any run of digits that is long enough for one is refused. */
const panLike = /\d(?:[\s\p{Pd}._/]*\d){12,}/u;

/** Labels are stored in clear. */
export async function refusePansIn(
  unit: UnitOfWork,
  vault: PanVault,
  labels: Record<string, string | null | undefined>,
) {
  for (const [property, given] of Object.entries(labels)) {
    const text = given?.normalize('NFKC').replace(/\p{Cf}/gu, '');
    if (text && (panLike.test(text) || (await holdsKnownPan(unit, vault, text)))) {
      throw invalid(
        'card-number-in-text',
        `the ${property} may hold the number of a card, which would be stored in clear`,
        { property },
      );
    }
  }
}

/** The item with its new labels, and the names of those that differ. */
export function relabelled<Item extends Labels>(item: Item, { name = item.name, memo = item.memo }: LabelChanges) {
  const after = { ...item, name: name ?? undefined, memo: memo ?? undefined };
  return { after, changed: (['name', 'memo'] as const).filter((label) => after[label] !== item[label]) };
}
