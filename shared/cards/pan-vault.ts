import { createHmac, createSecretKey, hkdfSync } from 'node:crypto';
import * as z from 'zod';
import { decrypt, encrypt } from '../platform/kms/gcm.ts';
import type { KmsKey } from '../platform/kms/kms.ts';
import { itemKind, readItem } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';
import { transact } from '../platform/table/unit-of-work.ts';

/** Turns whatever holds a PAN into something that may be stored. */
export interface PanVault {
  cardId(pan: string): string;
  /** A keyed hash: a plain one could be reversed by trying every PAN. */
  digest(...parts: string[]): string;
  encrypt(clear: string, boundTo: string): string;
  decrypt(encrypted: string, boundTo: string): string;
}

const rootKeySchema = z.object({
  wrapped: z.string(),
  /** It was made by a release that lists each card and account as it is added, so the host has none to migrate. */
  isAfterLists: z.literal(true).optional(),
});
export const rootKey = itemKind('pan-key', rootKeySchema).at('pan-key');
const context = { purpose: 'authline-pan' };

export const vaultKeyFor = (root: Buffer, use: 'hash' | 'encryption'): Buffer =>
  Buffer.from(hkdfSync('sha256', root, '', use, 32));

export function hashesUnder(key: Buffer): Pick<PanVault, 'cardId' | 'digest'> {
  const hashKey = createSecretKey(key);
  // Base64 and not hex, in which a run of digits could be taken for a card number.
  const digest = (...parts: string[]) =>
    createHmac('sha256', hashKey).update(JSON.stringify(parts)).digest().subarray(0, 18).toString('base64url');
  return { cardId: (pan) => digest('card', pan), digest };
}

export function panVault(root: Buffer): PanVault {
  const encryptionKey = vaultKeyFor(root, 'encryption');
  return {
    ...hashesUnder(vaultKeyFor(root, 'hash')),
    encrypt: (clear, boundTo) => encrypt(encryptionKey, Buffer.from(clear), boundTo),
    decrypt: (encrypted, boundTo) => decrypt(encryptionKey, encrypted, boundTo).toString(),
  };
}

/** Makes the key on first use. */
export const openRootKey = (table: Table, kms: KmsKey): Promise<Buffer> =>
  transact(table, async (unit) => {
    const stored = await unit.read(rootKey);
    if (stored) return kms.unwrap(stored.wrapped, context);
    const { clear, wrapped } = await kms.generateDataKey(context);
    unit.put(rootKey, { wrapped, isAfterLists: true });
    return clear;
  });

export const openPanVault = async (table: Table, kms: KmsKey): Promise<PanVault> =>
  panVault(await openRootKey(table, kms));

/** For a function that may not write. Undefined until some other has made the key, and so before the first card. */
export async function findPanVault(table: Table, kms: KmsKey): Promise<PanVault | undefined> {
  const stored = await readItem(table, rootKey);
  return stored && panVault(await kms.unwrap(stored.wrapped, context));
}
