import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { summarize } from '../../clearing/check-file.ts';
import { openClearingFile } from '../../clearing/open-file.ts';
import { withoutCardData } from '../../clearing/posting.ts';
import { operation } from '../operation.ts';
import { fileInput } from './import-file.ts';

interface DryRunPorts extends Pick<HostPorts, 'now'> {
  /** Is given each record, without card data, once the whole file has passed. */
  readonly onRecord?: (record: object) => Promise<void>;
}

/** Checks a file without a host, and gives the totals of each logical file. */
export const dryRunClearingFile = operation(
  z.strictObject(fileInput),
  async ({ onRecord }: DryRunPorts, _by, input) => {
    const file = await openClearingFile(input.source, input.decimalMark);
    const files = (await summarize(file)).map(({ contents, ...summary }) => summary);
    if (onRecord) {
      await summarize(file, (record, position) => {
        const { number, ...shown } = withoutCardData(record);
        return onRecord({ position, lastFour: record.pan?.slice(-4), ...shown });
      });
    }
    return { files, warnings: file.warnings };
  },
);
