import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { paymentKeyRef } from '../../hsm/key-store/payment-keys.ts';
import { terminalSchema } from '../../model/terminal.ts';
import { conflict, invalid, notFound } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { checkedTerminal, type TerminalRow } from '../../terminals/terminal-file/columns.ts';
import { idWithin } from '../../terminals/terminal-file/terminal-file.ts';
import { terminalRef } from '../../terminals/terminal-items.ts';
import { operation } from '../operation.ts';
import { type ProgressPorts, unwatched } from '../ports.ts';
import { saveTerminal } from './save-terminal.ts';
import { onLinkSchema, terminalLink } from './terminal-link.ts';
import { describeTerminal } from './terminals.ts';

export const rowSchema = z.strictObject(terminalSchema.shape).partial({ status: true });

/** With their audit records and directory entries, so many terminals fill three quarters of a commit. */
const terminalsPerCommit = 25;

/** A terminal could never log on if we lacked the key that was injected into it. */
async function checkMasterKeys({ table }: HostPorts, rows: readonly TerminalRow[]): Promise<void> {
  const unit = new UnitOfWork(table);
  const names = [...new Set(rows.flatMap(({ masterKey }) => masterKey ?? []))];
  const keys = await Promise.all(names.map((name) => unit.read(paymentKeyRef(name))));
  const lacking = names.find((_, at) => keys[at]?.usage !== 'key-encryption');
  if (lacking) throw notFound('master-key-not-found', `there is no key-encryption key named "${lacking}"`);
}

export const addTerminal = operation(onLinkSchema.extend({ terminal: rowSchema }), async (ports, by, input) => {
  const { link, dialect } = terminalLink(ports.config, input.link);
  const row = checkedTerminal(input.terminal);
  const id = idWithin(dialect, row);
  await checkMasterKeys(ports, [row]);
  await transact(ports.table, async (unit) => {
    if (await unit.read(terminalRef(link, id))) throw conflict('terminal-exists', `"${id}" exists`);
    await saveTerminal(unit, { link, id }, row, { ...by, action: 'terminals add' });
  });
  return describeTerminal(ports.table, link, id);
});

/** Adds or replaces terminals. It checks all of them before it writes any, and it can be run again if it breaks off. */
export const importTerminals = operation(
  onLinkSchema.extend({ terminals: z.array(rowSchema) }),
  async (ports: ProgressPorts, by, input) => {
    const { table, config, withProgress = unwatched } = ports;
    const { link, dialect } = terminalLink(config, input.link);
    const rows = input.terminals.map(checkedTerminal);
    const identified = rows.map((row) => ({ id: idWithin(dialect, row), row }));
    if (new Set(identified.map(({ id }) => id)).size < rows.length) {
      throw invalid('terminal-listed-twice', 'a terminal is listed twice', { property: 'terminals' });
    }
    await checkMasterKeys(ports, rows);
    const record = { ...by, action: 'terminals import' };
    const counts = { added: 0, updated: 0, unchanged: 0 };
    await withProgress({ label: 'Importing', total: rows.length }, async (onProgress) => {
      for (let start = 0; start < rows.length; start += terminalsPerCommit) {
        const some = identified.slice(start, start + terminalsPerCommit);
        const results = await transact(table, (unit) =>
          Promise.all(some.map(({ id, row }) => saveTerminal(unit, { link, id }, row, record))),
        );
        for (const result of results) counts[result] += 1;
        onProgress(start + some.length);
      }
    });
    return counts;
  },
);
