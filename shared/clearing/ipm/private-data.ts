import type { IsoMessage } from '../../iso8583/message.ts';
import { MessageFault } from './framing.ts';

/** Private data subelements (PDS), by their tags of four digits. */
export type PrivateData = Readonly<Record<string, string | undefined>>;

export const tags = {
  reversal: '0025',
  fileReversal: '0026',
  fileId: '0105',
  mode: '0122',
  fees: '0146',
  exponents: '0148',
  checksum: '0301',
  messageCount: '0306',
} as const;

const carriers = [48, 62, 123, 124, 125];

export function readPrivateData({ fields }: IsoMessage): PrivateData {
  const found: Record<string, string> = {};
  for (const field of carriers) {
    const text = fields[field] ?? '';
    for (let at = 0; at < text.length; ) {
      const [head, start] = [text.slice(at, at + 7), at + 7];
      at = start + Number(head.slice(4));
      if (!/^\d{7}$/.test(head) || at > text.length) throw new MessageFault(`DE ${field} is not a run of PDS`);
      found[head.slice(0, 4)] = text.slice(start, at);
    }
  }
  return found;
}

/** What we write always fits DE 48. */
export const writePrivateData = (data: PrivateData): string =>
  Object.keys(data)
    .sort()
    .map((tag) => (data[tag] === undefined ? '' : `${tag}${`${data[tag].length}`.padStart(3, '0')}${data[tag]}`))
    .join('');
