import * as z from 'zod';
import { conflict } from '../platform/refusal.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';

// A chargeback joins its link's open file in the commit that raises it. Closing the file fixes its contents, so each
// chargeback is in one file, and that file can be written out again without a change.

const openFiles = itemKind('open-chargeback-file', z.object({ number: z.int(), chargebacks: z.int() }));
const openFileRef = (link: string) => openFiles.at(`open-chargeback-file#${link}`);

const closedFileSchema = z.object({
  link: z.string(),
  number: z.int(),
  chargebacks: z.int(),
  closedAtMs: z.int(),
  networkFileId: z.string(),
  isTest: z.boolean(),
});
export type ChargebackFile = z.infer<typeof closedFileSchema>;

export const chargebackFiles = itemKind('chargeback-file', closedFileSchema);
export const chargebackFilesPartition = (link: string): string => `chargeback-files#${link}`;
export const chargebackFileRef = (link: string, number: number) =>
  chargebackFiles.at(chargebackFilesPartition(link), `${number}`.padStart(10, '0'));

/** One request of the API can write out this many. */
export const maxChargebacksPerFile = 1_000;

export const readOpenFile = async (unit: UnitOfWork, link: string) =>
  (await unit.read(openFileRef(link))) ?? { number: 1, chargebacks: 0 };

/** Gives the file's number. */
export async function joinOpenFile(unit: UnitOfWork, link: string): Promise<number> {
  const { number, chargebacks } = await readOpenFile(unit, link);
  if (chargebacks >= maxChargebacksPerFile) {
    throw conflict('chargeback-file-full', `the link's open file has ${chargebacks} chargebacks: close it first`);
  }
  unit.put(openFileRef(link), { number, chargebacks: chargebacks + 1 });
  return number;
}

/** False if that file has been closed. */
export async function leaveOpenFile(unit: UnitOfWork, link: string, fileNumber: number): Promise<boolean> {
  const { number, chargebacks } = await readOpenFile(unit, link);
  if (number === fileNumber) unit.put(openFileRef(link), { number, chargebacks: chargebacks - 1 });
  return number === fileNumber;
}

export async function closeOpenFile(
  unit: UnitOfWork,
  link: string,
  describe: (number: number) => Pick<ChargebackFile, 'closedAtMs' | 'networkFileId' | 'isTest'>,
): Promise<ChargebackFile> {
  const open = await readOpenFile(unit, link);
  if (open.chargebacks === 0) throw conflict('no-chargebacks', 'no chargeback of that link waits for a file');
  const file = { link, ...open, ...describe(open.number) };
  unit.put(chargebackFileRef(link, open.number), file);
  unit.put(openFileRef(link), { number: open.number + 1, chargebacks: 0 });
  return file;
}
