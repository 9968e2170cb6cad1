import * as z from 'zod';
import { directions } from '../model/transaction-type.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { Posting } from './posting.ts';

/**
 * The records of one card that have one acquirer's reference and one amount: the presentments that have not been
 * reversed, and the reversals that came without theirs. Each id is that of a transaction, or of a suspense item.
 */
const referenceSchema = z.object({ presentments: z.array(z.string()), reversals: z.array(z.string()) });
type Reference = z.infer<typeof referenceSchema>;

const references = itemKind('clearing-reference', referenceSchema);

/** More than one is rare, and only a sender that gives every sale the same reference has this many. */
const mostKept = 50;

/** Reads the records that are like this one. Every presentment and reversal writes them back, so none misses another. */
export async function readAlike({ unit, vault, file, record, cardId = '' }: Posting) {
  const { reference = `${record.approvalCode} ${record.date}`, type, amount } = record;
  const parts = [file.link, cardId, reference, directions[type], `${amount?.minor} ${amount?.currency}`];
  const ref = references.at(`clearing-reference#${vault.digest('clearing-reference', ...parts)}`);
  const found = (await unit.read(ref)) ?? { presentments: [], reversals: [] };
  function write(changed: Partial<Reference>): void {
    const { presentments, reversals } = { ...found, ...changed };
    unit.put(ref, { presentments: presentments.slice(-mostKept), reversals: reversals.slice(-mostKept) });
  }
  return { ...found, write };
}
