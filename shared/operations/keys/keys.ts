import * as z from 'zod';
import {
  honouredVersions,
  keyDirectory,
  paymentKeyRef,
  paymentKeys,
  type StoredKey,
} from '../../hsm/key-store/payment-keys.ts';
import { retireVersion } from '../../hsm/key-store/versions.ts';
import { keyNameSchema } from '../../hsm/keys.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { directoryPage } from '../directory-page.ts';
import { operation } from '../operation.ts';
import { pageInput } from '../paging.ts';
import type { ListPorts } from '../ports.ts';

/** No refusal quotes a bad name, because it may be a key that was pasted in the wrong place. */
export const storedKeyNameSchema = z
  .string()
  .refine((name) => !/[0-9a-f]{16}/i.test(name), 'that name looks like a key, and keys are never taken as arguments')
  .pipe(keyNameSchema);

/** A key's honoured versions, the current one first, by check value and without the wrapped key. */
export const describeKey = (key: StoredKey, nowMs: number) => ({
  name: key.name,
  usage: key.usage,
  versions: honouredVersions(key, nowMs).map(({ wrapped: _, ...version }) => version),
});

/** Lists the payment keys by name. */
export const listKeys = operation(z.strictObject(pageInput), async (ports: ListPorts, { atMs }, request) => {
  const listed = { directory: keyDirectory, kind: paymentKeys, refOf: paymentKeyRef };
  const page = await directoryPage(ports, { ...listed, idOf: ({ name }) => name }, request);
  return { ...page, data: page.data.map((key) => describeKey(key, atMs)) };
});

/** Stops honouring an older version, and erases it. */
export const retireKeyVersion = operation(
  z.strictObject({ name: storedKeyNameSchema, version: z.int().min(0) }),
  async ({ table }, by, { name, version }) =>
    describeKey(
      await transact(table, (unit) => retireVersion(unit, name, version, { ...by, action: 'keys retire' })),
      by.atMs,
    ),
);
