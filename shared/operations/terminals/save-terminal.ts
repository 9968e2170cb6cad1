import { isDeepStrictEqual } from 'node:util';
import { terminalSchema } from '../../model/terminal.ts';
import { type AuditRecord, writeAuditRecord } from '../../platform/audit-records.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import type { TerminalRow } from '../../terminals/terminal-file/columns.ts';
import { terminalDirectory, terminalRef } from '../../terminals/terminal-items.ts';

/** Writes a terminal and an audit record of what changed, or nothing if it is as it was. */
export async function saveTerminal(
  unit: UnitOfWork,
  { link, id }: { link: string; id: string },
  row: TerminalRow,
  by: Pick<AuditRecord, 'actor' | 'action' | 'atMs'>,
): Promise<'added' | 'updated' | 'unchanged'> {
  const before: Record<string, unknown> | undefined = await unit.read(terminalRef(link, id));
  const after = { ...terminalSchema.parse({ ...row, status: row.status ?? before?.status ?? 'active' }), link, id };
  const given: Record<string, unknown> = after;
  const changed = Object.keys(terminalSchema.shape).filter((name) => !isDeepStrictEqual(before?.[name], given[name]));
  if (changed.length === 0) return 'unchanged';
  unit.put(terminalRef(link, id), after);
  if (!before) unit.put(terminalDirectory(link).entryRef(id), {});
  const detail = { link, ...Object.fromEntries(changed.map((name) => [name, String(given[name] ?? '')])) };
  writeAuditRecord(unit, { ...by, subject: id, detail });
  return before ? 'updated' : 'added';
}
