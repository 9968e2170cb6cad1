import { describe, expect, it } from 'vitest';
import { readingsOf } from '../../../shared/decoding/attempts.ts';
import { readDump } from '../../../shared/decoding/pasted/dump.ts';
import { candidatesOf } from '../../../shared/decoding/pasted/forms.ts';
import { compileLink } from '../../../shared/dialects/compile-link.ts';
import { link } from '../shared/dialects/links.ts';

const echo = { mti: '0800', fields: { 7: '0101120000', 11: '000007', 70: '301' } };
const mixed = link({ bitmap: { encoding: 'binary' } });
const bytes = mixed.codec.pack(echo);
const hex = bytes.toString('hex');
const text = link().codec.pack(echo).toString();
const pairs = hex.match(/../g);

function expectRead(dialect, input, assumed) {
  const readings = readingsOf(dialect, { candidates: candidatesOf(Buffer.from(input)) });
  expect(readings.map(({ message }) => message)).toEqual([echo]);
  expect(readings[0].payload.assumed.join('; ')).toMatch(assumed);
}

// What these commands printed for the message.
const printed = {
  xxd: `
00000000: 3038 3030 8220 0000 0000 0000 0400 0000  0800. ..........
00000010: 0000 0000 3031 3031 3132 3030 3030 3030  ....010112000000
00000020: 3030 3037 3330 31                        0007301
`,
  'xxd -g1 -u': `
00000000: 30 38 30 30 82 20 00 00 00 00 00 00 04 00 00 00  0800. ..........
00000010: 00 00 00 00 30 31 30 31 31 32 30 30 30 30 30 30  ....010112000000
00000020: 30 30 30 37 33 30 31                             0007301
`,
  'xxd -i': `
unsigned char _tmp_dec_m_bin[] = {
  0x30, 0x38, 0x30, 0x30, 0x82, 0x20, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
  0x04, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x30, 0x31, 0x30, 0x31,
  0x31, 0x32, 0x30, 0x30, 0x30, 0x30, 0x30, 0x30, 0x30, 0x30, 0x30, 0x37,
  0x33, 0x30, 0x31
};
unsigned int _tmp_dec_m_bin_len = 39;
`,
  'hexdump -C': `
00000000  30 38 30 30 82 20 00 00  00 00 00 00 04 00 00 00  |0800. ..........|
00000010  00 00 00 00 30 31 30 31  31 32 30 30 30 30 30 30  |....010112000000|
00000020  30 30 30 37 33 30 31                              |0007301|
00000027
`,
  hexdump: `
0000000 3830 3030 2082 0000 0000 0000 0004 0000
0000010 0000 0000 3130 3130 3231 3030 3030 3030
0000020 3030 3730 3033 0031                    
0000027
`,
  'od -t x1': `
0000000 30 38 30 30 82 20 00 00 00 00 00 00 04 00 00 00
0000020 00 00 00 00 30 31 30 31 31 32 30 30 30 30 30 30
0000040 30 30 30 37 33 30 31
0000047
`,
  'od -A d -t x1z -w8': `
0000000 30 38 30 30 82 20 00 00  >0800. ..<
0000008 00 00 00 00 04 00 00 00  >........<
0000016 00 00 00 00 30 31 30 31  >....0101<
0000024 31 32 30 30 30 30 30 30  >12000000<
0000032 30 30 30 37 33 30 31     >0007301<
0000039
`,
};

const dumps = {
  jPOS: `2026-01-01 12:00:00 INFO sending
0000  30 38 30 30 82 20 00 00  00 00 00 00 04 00 00 00  0800. ..........
0010  00 00 00 00 30 31 30 31  31 32 30 30 30 30 30 30  ....010112000000
0020  30 30 30 37 33 30 31                              0007301`,
  Netty: `
         +-------------------------------------------------+
         |  0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f |
+--------+-------------------------------------------------+----------------+
|00000000| 30 38 30 30 82 20 00 00 00 00 00 00 04 00 00 00 |0800. ..........|
|00000010| 00 00 00 00 30 31 30 31 31 32 30 30 30 30 30 30 |....010112000000|
|00000020| 30 30 30 37 33 30 31                            |0007301         |
+--------+-------------------------------------------------+----------------+`,
  PowerShell: `           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\r
\r
00000000   30 38 30 30 82 20 00 00 00 00 00 00 04 00 00 00  0800‚ ..........\r
00000010   00 00 00 00 30 31 30 31 31 32 30 30 30 30 30 30  ....010112000000\r
00000020   30 30 30 37 33 30 31                             0007301\r`,
  'one without offsets': `30 38 30 30 82 20 00 00 00 00 00 00 04 00 00 00  0800. ..........
00 00 00 00 30 31 30 31 31 32 30 30 30 30 30 30  ....010112000000
30 30 30 37 33 30 31  0007301`,
  'tcpdump, with the headers of its packet and a length prefix': `12:00:00.000000 IP localhost.40000 > localhost.8583: Flags [P.], length 41
\t0x0000:  4500 0051 0000 4000 4006 0000 7f00 0001  E..Q..@.@.......
\t0x0010:  7f00 0001 9c40 2187 0000 0001 0000 0001  .....@!.........
\t0x0020:  5018 0200 0000 0000 0027 3038 3030 8220  P........'0800..
\t0x0030:  0000 0000 0000 0400 0000 0000 0000 3031  ..............01
\t0x0040:  3031 3132 3030 3030 3030 3030 3037 3330  0112000000000730
\t0x0050:  31                                       1`,
};

describe('a pasted message', () => {
  it.each(Object.entries({ ...printed, ...dumps }))('is read from the dump of %s', (name, dump) =>
    expectRead(mixed, dump, name === 'xxd -i' ? 'array' : 'a hex dump'),
  );

  it('is read from a dump whose text column looks like hex, or whose spaces were lost, or that folds repeats', () => {
    expect(readDump('0000 30 38 30 30 0800\n0004 31 32 12')[0].toString()).toBe('080012');
    expect(readDump('0000 30 38 30 30\n0004 30 31 01')[0].toString('hex')).toBe('30383030303101');
    expect(readDump('0000 30 30 |00|\n*\n0006 31 |1|\n0007')[0].toString()).toBe('0000001');
    expect(readDump('0000 30 30 |00|\n0010 31 |1|')).toEqual([]);
  });

  const escaped = (form) => bytes.toString('latin1').replace(/[^ -~]/g, (each) => form(each.charCodeAt(0)));
  const inHex = escaped((code) => `\\x${code.toString(16).padStart(2, '0')}`);

  it.each([
    [pairs.join(':'), /^$/],
    [`0x${hex}`, /^$/],
    [`<Buffer ${pairs.join(' ')}>`, /^$/],
    [`Buffer.from('${hex}', 'hex')`, 'a string of hex'],
    [`ISOUtil.hex2byte("${hex.slice(0, 8)}" + // the MTI's digits\n  "${hex.slice(8)}");`, 'a string of hex'],
    [`raw = (b'${inHex.slice(0, 8)}'\n  b'${inHex.slice(8)}')`, 'a string from source code'],
    [`{"frame": "${escaped((code) => `\\u${code.toString(16).padStart(4, '0')}`)}"}`, 'a string from source code'],
    [`"${escaped((code) => `\\${code.toString(8).padStart(3, '0')}`)}"`, 'a string from source code'],
    [inHex, 'text with escapes'],
    [`byte[] m = new byte[] { /* MTI */ ${pairs.map((each) => `(byte) 0x${each}`).join(', ')} };`, 'array'],
    [`[${[...new Int8Array(bytes)].join(', ')}]`, 'array'],
    [`[${[...bytes].join(' ')}]`, 'array'],
    [`[${pairs.join(' ')}]`, 'array'],
    [`[]byte{'0', '8', '0', '0', ${[...bytes.subarray(4)]},}`, 'array'],
    [bytes.toString('base64').replace(/.{20}/g, '$&\n'), 'base64'],
    [bytes.toString('base64url'), 'base64'],
    [bytes, 'raw bytes'],
    [Buffer.from(`\ufeff${hex}\r\n`, 'utf16le'), /^$/],
  ])('is read from %s', (input, assumed) => expectRead(mixed, input, assumed));

  it.each([`${text}\r\n`, `  ${text} `, text.replace(/.{20}/g, '$&\n')])('is read from the text %j', (input) =>
    expectRead(link(), input, 'raw text'),
  );

  it('is hex where both hex and text are all digits, if the dialect is packed', () => {
    const packed = compileLink({ dialect: 'iso87-binary', settings: {} });
    expectRead(packed, packed.codec.pack(echo).toString('hex'), /^$/);
  });

  it.each([
    ['0027', '2 binary bytes$'],
    ['2700', 'low byte first'],
    ['0029', 'counts itself'],
    ['00000027', '4 binary bytes'],
    ['00270000', '2 reserved bytes'],
    ['0039', '2 BCD bytes'],
    ['30303339', '4 ASCII digits'],
    ['303030303435', '6 ASCII digits, which counts itself'],
    ['F0F0F3F9', '4 EBCDIC digits'],
    ['30303237', '4 hex digits'],
    ['0050', 'not the length of what follows'],
  ])('is found after the length prefix %s', (prefix, assumed) => expectRead(mixed, prefix + hex, new RegExp(assumed)));

  it('is the first of a stream', () =>
    expectRead(mixed, `0027${hex}`.repeat(2), 'what follows the first message is left out'));
});
