import { STATUS_CODES } from 'node:http';
import * as z from 'zod';
import { maskPans } from '../shared/cards/card-file/pan.ts';
import type { Refusal, RefusalDetails, RefusalKind } from '../shared/platform/refusal.ts';
import type { Reply } from './reply.ts';

export const problemMediaType = 'application/problem+json';

/** RFC 9457. With the type `about:blank`, the title is that of the status. */
export const problemView = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().meta({ description: 'Stable. Programs tell problems apart by it.' }),
    detail: z.string(),
    path: z.string().optional().meta({ description: 'The property or parameter that is at fault.' }),
    rows: z
      .object({ badRows: z.int(), faults: z.array(z.record(z.string(), z.unknown())) })
      .optional()
      .meta({ description: 'For a file: how many rows are bad, and the faults of the first of them.' }),
  })
  .meta({ id: 'Problem' });

// A message may repeat the name of an unknown property, and that could be a card number. An amount has up to 12 digits.
const masked = (text: string) => text.replace(/\d(?:[ -]?\d){12,}/g, maskPans);

export function problem(status: number, code: string, detail: string, { property, rows }: RefusalDetails = {}): Reply {
  const path = property && masked(property);
  const body = { type: 'about:blank', title: STATUS_CODES[status], status, code, detail: masked(detail), path, rows };
  return { status, mediaType: problemMediaType, text: JSON.stringify(body) };
}

const statuses: Record<RefusalKind, number> = { invalid: 400, forbidden: 403, 'not-found': 404, conflict: 409 };

/** The operations also serve the command line, which takes an `amount` and has settings. */
export function problemOf({ kind, code, message, property, rows }: Refusal): Reply {
  const path = property === 'amount' && code !== 'invalid-input' ? 'amountMinor' : property;
  const detail = message.replaceAll(': unknown setting', ': unknown name');
  return problem(statuses[kind], code, detail, { property: path, rows });
}
