import { sessionKeyRef } from '../../hsm/key-store/payment-keys.ts';
import { openBatch } from '../../ledger/totals/batches.ts';
import { terminalSchema } from '../../model/terminal.ts';
import { notFound } from '../../platform/refusal.ts';
import type { Table } from '../../platform/table/table.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { lastCallRef, terminalDirectory, terminalRef, terminals } from '../../terminals/terminal-items.ts';
import { directoryPage } from '../directory-page.ts';
import { operation } from '../operation.ts';
import { pageInput } from '../paging.ts';
import type { ListPorts } from '../ports.ts';
import { saveTerminal } from './save-terminal.ts';
import { oneTerminalSchema, onLinkSchema, terminalLink } from './terminal-link.ts';

async function findTerminal(unit: UnitOfWork, link: string, id: string) {
  const terminal = await unit.read(terminalRef(link, id));
  if (!terminal) throw notFound('terminal-not-found', `the link ${link} has no terminal "${id}"`);
  return terminal;
}

/** A terminal's record, with its open batch, the check values of its keys and its last call. */
export async function describeTerminal(table: Table, link: string, id: string) {
  const unit = new UnitOfWork(table);
  const checkValueOf = async (purpose: 'master' | 'pin' | 'mac') =>
    (await unit.read(sessionKeyRef(link, purpose, id)))?.issued?.checkValue;
  const [terminal, { batch }, call, masterKeyCheck, pinKeyCheck, macKeyCheck] = await Promise.all([
    findTerminal(unit, link, id),
    openBatch(unit, link, id),
    unit.read(lastCallRef(link, id)),
    checkValueOf('master'),
    checkValueOf('pin'),
    checkValueOf('mac'),
  ]);
  const lastCall = call && { atMs: call.atMs, details: call.details };
  return { ...terminal, openBatch: batch, masterKeyCheck, pinKeyCheck, macKeyCheck, lastCall };
}

export const showTerminal = operation(oneTerminalSchema, ({ table, config }, _by, { link, terminal }) =>
  describeTerminal(table, terminalLink(config, link).link, terminal),
);

/** Lists a link's terminals by id. */
export const listTerminals = operation(onLinkSchema.extend(pageInput), (ports: ListPorts, _by, input) => {
  const { link } = terminalLink(ports.config, input.link);
  const listed = { directory: terminalDirectory(link), kind: terminals, refOf: (id: string) => terminalRef(link, id) };
  return directoryPage(ports, { ...listed, idOf: (each) => (each.link === link ? each.id : undefined) }, input);
});

/** Blocks or unblocks a terminal. */
export const setTerminalStatus = operation(
  oneTerminalSchema.extend({ status: terminalSchema.shape.status }),
  async ({ table, config }, by, { link: named, terminal: id, status }) => {
    const { link } = terminalLink(config, named);
    const record = { ...by, action: status === 'active' ? 'terminals unblock' : 'terminals block' };
    await transact(table, async (unit) =>
      saveTerminal(unit, { link, id }, { ...(await findTerminal(unit, link, id)), status }, record),
    );
    return describeTerminal(table, link, id);
  },
);
