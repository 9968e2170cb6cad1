import * as z from 'zod';
import { type ApiKey, apiKeyPartition, apiKeyRef, apiKeys, hashOfKey, newApiKey } from '../../access/api-keys.ts';
import { roleSchema } from '../../access/roles.ts';
import { possiblePans } from '../../cards/card-file/pan.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { notFound } from '../../platform/refusal.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';
import type { ApiKeyPorts } from '../ports.ts';

const withoutHash = ({ keyHash: _, ...key }: ApiKey) => key;
export type ShownApiKey = ReturnType<typeof withoutHash>;

const keyNameSchema = z
  .string()
  .min(1)
  .max(64)
  .regex(/^[ -~]*$/, 'expected printable ASCII')
  .refine((name) => possiblePans(name).length === 0, 'a name may not hold what looks like a card number');

/** Makes an API key. Only its hash is stored, so the result is the one place that shows `key`. */
export const createApiKey = operation(
  z.strictObject({ name: keyNameSchema, role: roleSchema, reveal: z.boolean().default(false) }),
  async ({ table, shareHashKey }: ApiKeyPorts, by, input) => {
    await shareHashKey?.();
    return transact(table, async (unit) => {
      const { id, key } = newApiKey(by.atMs);
      const stored = { id, ...input, keyHash: hashOfKey(key), createdAtMs: by.atMs, createdBy: by.actor };
      unit.put(apiKeyRef(id), stored);
      writeAuditRecord(unit, { ...by, action: 'api-keys create', subject: id, detail: input });
      return { ...withoutHash(stored), key };
    });
  },
);

/** Lists API keys, newest first, revoked ones too. */
export const listApiKeys = operation(z.strictObject(pageInput), async ({ table }, _by, request) => {
  const { after, pageOf } = paging('api-keys', request);
  const found: ShownApiKey[] = [];
  const pageSize = Math.min(request.limit + 1, 1_000);
  for await (const item of table.query(apiKeyPartition, { descending: true, after, pageSize })) {
    if (found.push(withoutHash(apiKeys.parse(item))) > request.limit) break;
  }
  return pageOf(found, ({ id }) => id);
});

/** The key is refused from its next request on. Revoking it again changes nothing. */
export const revokeApiKey = operation(z.strictObject({ id: z.string().min(1).max(200) }), ({ table }, by, { id }) =>
  transact(table, async (unit) => {
    const stored = await unit.read(apiKeyRef(id));
    if (!stored) throw notFound('api-key-not-found', 'no API key has that id');
    if (stored.revokedAtMs !== undefined) return withoutHash(stored);
    const revoked = { ...stored, revokedAtMs: by.atMs };
    unit.put(apiKeyRef(id), revoked);
    writeAuditRecord(unit, { ...by, action: 'api-keys revoke', subject: id, detail: { name: stored.name } });
    return withoutHash(revoked);
  }),
);
