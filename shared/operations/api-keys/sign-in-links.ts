import * as z from 'zod';
import { newApiKey } from '../../access/api-keys.ts';
import { newToken, sessionRef } from '../../access/sessions.ts';
import { removeAllSessions, sweepSessions } from '../../access/start-session.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import type { ApiKeyPorts } from '../ports.ts';
import { createApiKey } from './api-keys.ts';

export const linkMinutes = 15;

/** Makes the token of a link that signs in to the console once. Without a name, the person is whoever asks for it. */
export const createSignInLink = operation(
  createApiKey.input.partial({ name: true }),
  async ({ table, shareHashKey }: ApiKeyPorts, by, { name = by.actor, ...grants }) => {
    await shareHashKey?.();
    await sweepSessions(table, by.atMs);
    return transact(table, async (unit) => {
      const person = { id: newApiKey(by.atMs).id.replace('key', 'link'), name, ...grants };
      const expiresAtMs = by.atMs + linkMinutes * 60_000;
      const token = newToken('link', expiresAtMs);
      unit.put(sessionRef(token), { holder: { via: 'link', person }, createdAtMs: by.atMs, expiresAtMs });
      writeAuditRecord(unit, { ...by, action: 'console link', subject: person.id, detail: { name, ...grants } });
      return { token, expiresAtMs };
    });
  },
);

/** Signs everyone out of the console, and withdraws the links that are unused. */
export const signOutAll = operation(z.strictObject({}), async (ports, by) => {
  await transact(ports.table, async (unit) =>
    writeAuditRecord(unit, { ...by, action: 'console sign-out-all', subject: 'sessions' }),
  );
  return { ended: await removeAllSessions(ports) };
});
