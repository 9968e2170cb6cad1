import * as z from 'zod';
import { terminalSchema, terminalTablesSchema } from '../model/terminal.ts';
import { directory } from '../platform/table/directory.ts';
import { itemKind } from '../platform/table/item-kind.ts';

export const terminals = itemKind('terminal', terminalSchema.extend({ link: z.string(), id: z.string() }));

/** `id` is the terminal's within its link. */
export const terminalRef = (link: string, id: string) => terminals.at(`terminal#${link}#${id}`);
export const terminalDirectory = (link: string) => directory(`terminals#${link}`);

const tables = itemKind('terminal-tables', z.object({ tables: terminalTablesSchema }));
export const terminalTablesRef = (link: string) => tables.at(`terminal-tables#${link}`);

/** A terminal's last logon or call home. */
const calls = itemKind(
  'terminal-call',
  z.object({
    atMs: z.int(),
    details: z.record(z.string(), z.string()),
    /** When its latest logons were served, oldest first. */
    logonsAtMs: z.array(z.int()).optional(),
    /** The last block of its initialization that it was given, for which request, and a hash of the whole load. */
    load: z.object({ block: z.int(), requestId: z.string(), digest: z.string() }).optional(),
  }),
);
export const lastCallRef = (link: string, id: string) => calls.at(`terminal#${link}#${id}`);
