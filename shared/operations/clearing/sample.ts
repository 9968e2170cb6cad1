import * as z from 'zod';
import { sampleFile } from '../../clearing/sample.ts';
import { forbidden } from '../../platform/refusal.ts';
import { onlyLink } from '../links/find-link.ts';
import { operation } from '../operation.ts';

/** What a network would present for a link's open holds. `skipped` counts those of cards whose number is not stored. */
export const sampleClearingFile = operation(
  z.strictObject({ link: z.string().optional() }),
  async (ports, _by, input) => {
    if (!ports.config.demo)
      throw forbidden('demo-only', 'a sample file holds card numbers, so only a demo host writes one');
    return sampleFile(ports, await ports.vault(), onlyLink(ports.config, input.link));
  },
);
