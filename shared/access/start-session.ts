import { writeAuditRecord } from '../platform/audit-records.ts';
import type { TablePorts } from '../platform/ports.ts';
import type { Table } from '../platform/table/table.ts';
import { transact, type UnitOfWork } from '../platform/table/unit-of-work.ts';
import {
  actorName,
  expiryText,
  type Holder,
  newToken,
  type Person,
  sessionPartition,
  sessionRef,
  sessions,
} from './sessions.ts';

const mostSwept = 10;

/** Nothing relies on TTL, so whatever adds an item first removes some that have expired. */
export async function sweepSessions(table: Table, nowMs: number): Promise<void> {
  const expired = [];
  for await (const { pk, sk, version } of table.query(sessionPartition, { pageSize: mostSwept })) {
    if (sk >= expiryText(nowMs)) break;
    if (expired.push({ kind: 'delete', key: { pk, sk }, expectedVersion: Number(version) } as const) >= mostSwept)
      break;
  }
  // If this fails, another sign-in has just removed them.
  if (expired.length > 0) await table.commit(expired);
}

/** False if the session or link was not there. */
export async function removeSession(unit: UnitOfWork, token: string): Promise<boolean> {
  const isThere = (await unit.read(sessionRef(token))) !== undefined;
  if (isThere) unit.delete(sessionRef(token));
  return isThere;
}

export interface SignIn {
  readonly holder: Holder;
  readonly person: Person;
  readonly site: string;
  readonly lifeMs: number;
  /** The token of a link, which the same commit uses up. */
  readonly link?: string;
  /** The token of the session that the browser had until now. */
  readonly replaces?: string;
}

/** Undefined if the link has been used meanwhile. */
export async function startSession({ table, now }: TablePorts, { holder, person, site, lifeMs, ...old }: SignIn) {
  const atMs = now();
  await sweepSessions(table, atMs);
  return transact(table, async (unit) => {
    if (old.link && !(await removeSession(unit, old.link))) return undefined;
    if (old.replaces) await removeSession(unit, old.replaces);
    const session = { holder, site, createdAtMs: atMs, expiresAtMs: atMs + lifeMs };
    const token = newToken('cookie', session.expiresAtMs);
    unit.put(sessionRef(token), session);
    const detail = { via: holder.via, role: person.role, reveal: person.reveal };
    writeAuditRecord(unit, { actor: actorName(person), atMs, action: 'console sign-in', subject: person.id, detail });
    return { token, session };
  });
}

/** Ends every session, and every link that is unused. Gives how many had not yet expired. */
export async function removeAllSessions({ table, now }: Pick<TablePorts, 'table' | 'now'>): Promise<number> {
  let ended = 0;
  for await (const item of table.query(sessionPartition)) {
    const ref = sessions.at(item.pk, item.sk);
    await transact(table, async (unit) => (await unit.read(ref)) && unit.delete(ref));
    if (sessions.parse(item).expiresAtMs > now()) ended += 1;
  }
  return ended;
}
