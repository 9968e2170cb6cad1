import * as z from 'zod';
import type { KmsKey } from '../platform/kms/kms.ts';
import { itemKind, readItem } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';
import { transact } from '../platform/table/unit-of-work.ts';
import { hashesUnder, openRootKey, type PanVault, vaultKeyFor } from './pan-vault.ts';

// The vault's root gives both its hash key and its encryption key. A copy of the hash key alone is wrapped under
// another encryption context, so that IAM can let a role unwrap the one and not the other.

export const hashKeyRef = itemKind('pan-hash-key', z.object({ wrapped: z.string() })).at('pan-hash-key');
export const hashKeyContext = { purpose: 'authline-pan-hash' };

/** Stores that copy, unless it is there. It needs the right to wrap under the PAN key. */
export const shareHashKey = (table: Table, kms: KmsKey): Promise<void> =>
  transact(table, async (unit) => {
    if (await unit.read(hashKeyRef)) return;
    const hashKey = vaultKeyFor(await openRootKey(table, kms), 'hash');
    unit.put(hashKeyRef, { wrapped: await kms.wrap(hashKey, hashKeyContext) });
  });

function refuse(): never {
  throw new Error('this vault only hashes');
}

/** A vault that finds cards, and can neither encrypt nor decrypt. */
export async function openHashingVault(table: Table, kms: KmsKey): Promise<PanVault> {
  const stored = await readItem(table, hashKeyRef);
  if (!stored) throw new Error('the hash key has not been shared: making an API key does that');
  return { ...hashesUnder(await kms.unwrap(stored.wrapped, hashKeyContext)), encrypt: refuse, decrypt: refuse };
}
