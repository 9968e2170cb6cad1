import { type Codec, compileCodec } from '../../iso8583/codec.ts';
import { ans, b, type FieldTable, lllvar, llvar, n } from '../../iso8583/format.ts';

const anyText = (name: string) => ans(name, lllvar(999));

// What we do not compute with is text, so that a blank or odd value there cannot refuse a whole file.
const fields: FieldTable = {
  2: n('Primary account number', llvar(19), { sensitive: 'pan' }),
  3: n('Processing code', 6),
  4: n('Amount, transaction', 12),
  5: n('Amount, reconciliation', 12),
  6: n('Amount, cardholder billing', 12),
  9: ans('Conversion rate, reconciliation', 8),
  10: ans('Conversion rate, cardholder billing', 8),
  12: ans('Date and time, local transaction', 12),
  14: ans('Expiry date', 4),
  22: ans('Point of service data code', 12),
  23: ans('Card sequence number', 3),
  24: n('Function code', 3),
  25: ans('Message reason code', 4),
  26: ans('Card acceptor business code', 4),
  30: ans('Amounts, original', 24),
  31: ans('Acquirer reference data', llvar(99)),
  32: ans('Acquiring institution', llvar(99)),
  33: ans('Forwarding institution', llvar(99)),
  37: ans('Retrieval reference number', 12),
  38: ans('Approval code', 6),
  40: ans('Service code', 3),
  41: ans('Card acceptor terminal', 8),
  42: ans('Card acceptor', 15),
  43: ans('Card acceptor name and location', llvar(99)),
  48: anyText('Additional data'),
  49: n('Currency, transaction', 3),
  50: n('Currency, reconciliation', 3),
  51: n('Currency, cardholder billing', 3),
  54: anyText('Amounts, additional'),
  55: b('Chip data', lllvar(999)),
  62: anyText('Additional data 2'),
  63: anyText('Transaction life cycle id'),
  71: n('Message number', 8),
  72: anyText('Data record'),
  73: ans('Date, action', 6),
  93: ans('Destination institution', llvar(99)),
  94: ans('Originator institution', llvar(99)),
  95: ans('Card issuer reference data', llvar(99)),
  100: ans('Receiving institution', llvar(99)),
  105: anyText('Multi-use transaction identification data'),
  111: anyText('Amount, currency conversion assessment'),
  123: anyText('Additional data 3'),
  124: anyText('Additional data 4'),
  125: anyText('Additional data 5'),
  127: anyText('Network data'),
};

export const ipmEncodings = ['ascii', 'ebcdic'] as const;
export type IpmEncoding = (typeof ipmEncodings)[number];

const codecs: Partial<Record<IpmEncoding, Codec>> = {};

export function ipmCodec(encoding: IpmEncoding): Codec {
  const text = encoding === 'ascii' ? 'latin1' : 'ebcdic500';
  codecs[encoding] ??= compileCodec({
    encodings: { text, numeric: text, prefix: text, binary: 'binary' },
    bitmap: { encoding: 'binary', maxCount: 2, alwaysSecond: true },
    fields,
  });
  return codecs[encoding];
}

/** The encoding of a message, by the digits of its MTI. */
export function encodingOf(message: Uint8Array): IpmEncoding | undefined {
  const mti = message.subarray(0, 4);
  const hasDigitsFrom = (zero: number) => mti.length === 4 && mti.every((byte) => byte >= zero && byte <= zero + 9);
  if (hasDigitsFrom(0x30)) return 'ascii';
  return hasDigitsFrom(0xf0) ? 'ebcdic' : undefined;
}
