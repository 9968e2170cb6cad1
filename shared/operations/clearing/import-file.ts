import * as z from 'zod';
import { maskPans } from '../../cards/card-file/pan.ts';
import { acceptFile } from '../../clearing/accept-file.ts';
import { openClearingFile } from '../../clearing/open-file.ts';
import { decimalMarks } from '../../model/amount-cell.ts';
import type { FileSource } from '../../platform/file-source.ts';
import { describeError } from '../../platform/log/log.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { onlyLink } from '../links/find-link.ts';
import { operation } from '../operation.ts';
import type { ClearingPorts } from '../ports.ts';
import { withProgress } from './files.ts';

const maxNameLength = 200;

export const fileInput = { source: z.custom<FileSource>(), decimalMark: z.enum(decimalMarks).optional() };

const importSchema = z.strictObject({
  link: z.string().optional(),
  /** Only for people to know the file by. */
  name: z.string(),
  ...fileInput,
});

/** Checks a file and stores it. The clearing function then posts it. Gives one result for each logical file. */
export const importClearingFile = operation(importSchema, async (ports: ClearingPorts, by, input) => {
  const link = onlyLink(ports.config, input.link);
  const file = await openClearingFile(input.source, input.decimalMark);
  const accepted = await acceptFile(ports, by, { link, name: maskPans(input.name).slice(-maxNameLength), file });
  if (accepted.some((each) => each.file.status !== 'done')) {
    // The file is stored, and the schedule will find it.
    await ports.promptClearing().catch((error: unknown) => {
      ports.log.event('clearing-not-prompted', { link, error: describeError(error) });
    });
  }
  const unit = new UnitOfWork(ports.table);
  const files = accepted.map(async ({ file, isNew }) => ({ ...(await withProgress(unit, file)), isNew }));
  return { files: await Promise.all(files), warnings: file.warnings };
});
