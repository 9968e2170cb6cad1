import * as z from 'zod';
import { type CardFile, cardRows } from '../../cards/card-file/card-file.ts';
import { maskPans } from '../../cards/card-file/pan.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { conflict, Refusal } from '../../platform/refusal.ts';
import { recordStart } from '../audit-records/record-start.ts';
import { badRows } from '../bad-rows.ts';
import { operation } from '../operation.ts';
import { type ImportPorts, unwatched } from '../ports.ts';
import { checkCardFile, type Store } from './check-card-file.ts';
import { importCards } from './import-cards.ts';

/** A card file may not fit in memory, so the input is the opened file and not its rows. */
const cardFileSchema = z.custom<CardFile>(
  (file) => typeof file === 'object' && file !== null && 'lines' in file && typeof file.lines === 'function',
  'expected an opened card file',
);

type CheckPorts = Pick<ImportPorts, 'now' | 'withProgress' | 'openFacts'>;

async function refuseBadRows(
  { withProgress = unwatched, openFacts }: CheckPorts,
  file: CardFile,
  store?: Store,
): Promise<void> {
  const verdict = await withProgress({ label: 'Checking', total: file.rowCount }, (onProgress) =>
    checkCardFile(file, { store, onProgress, openFacts }),
  );
  if (verdict.badRows > 0) throw badRows(verdict.faults, verdict.badRows);
}

/** Checks a card file by itself, which needs no host. */
export const dryRunCardFile = operation(
  z.strictObject({ file: cardFileSchema }),
  async (ports: CheckPorts, _by, { file }) => {
    await refuseBadRows(ports, file);
    return { rows: file.rowCount };
  },
);

/** Imports nothing if any row is bad. `name` is what the audit record calls the file. */
export const importCardFile = operation(
  z.strictObject({ name: z.string(), file: cardFileSchema }),
  async (ports: ImportPorts, { actor }, { name, file }) => {
    const { table, withProgress = unwatched } = ports;
    const store = { table, vault: await ports.vault() };
    await refuseBadRows(ports, file, store);

    const [atMs, rows] = [ports.now(), file.rowCount];
    await recordStart(table, { actor, atMs, action: 'cards import', subject: maskPans(name), detail: { rows } });
    const counts = await withProgress({ label: 'Importing', total: rows }, (onProgress) =>
      importCards(cardRows(file), { ...store, nowMs: atMs, actor, onProgress }),
    ).catch((error: unknown) => {
      const message = `the import stopped part way, and can be run again: ${causeOf(error)}`;
      throw error instanceof Refusal ? conflict(error.code, message) : new Error(message, { cause: error });
    });
    return { rows, ...counts };
  },
);
