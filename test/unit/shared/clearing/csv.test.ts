import { describe, expect, it } from 'vitest';
import { summarize } from '../../../../shared/clearing/check-file.ts';
import { openClearingFile } from '../../../../shared/clearing/open-file.ts';
import { fileInMemory } from '../../../../shared/platform/file-source.ts';
import { recordsOf, usd } from '../../../support/clearing-files.ts';

const header = 'type,reference,pan,date,amount,currency,approval_code,billing_amount,billing_currency,reversal,count';
const sale = 'purchase,R1,4000008583000018,2026-12-21,1234.50,USD,001234,,,,';
const abroad = 'refund,R2,4000008583000018,2026-12-03,1500,JPY,,9.75,USD,yes,';
const trailer = 'trailer,day-1,,,2734.50,,,,,,2';
const plain = [header, sale, abroad, trailer];

const open = (lines, encoding: BufferEncoding = 'utf8') =>
  openClearingFile(fileInMemory(Buffer.from(lines.join('\n'), encoding)));
const changed = (from, to) => plain.map((line) => line.replace(from, to));

it('reads each column', async () => {
  const all =
    'type,reference,pan,date,amount,currency,count,network_reference,more_follow,settlement_amount,settlement_currency';
  const file = await open([
    `${all},interchange_earned,interchange_paid,merchant_name,merchant_id,mcc,country`,
    'cash,R1,4000008583000018,2026-12-21,20.00,EUR,,N1,yes,21.70,USD,0.02,0.50,Le Coin,M1,742,FRA',
    'fee-earned,R2,,,3.00,USD',
    'trailer,day-1,,,23,,2',
  ]);

  expect(await recordsOf(file)).toMatchObject([
    {
      number: 2,
      kind: 'presentment',
      type: 'cash',
      amount: { minor: 2_000n, currency: '978' },
      settlement: usd(2_170),
      interchange: usd(-48),
      networkReferences: ['N1'],
      hasMore: true,
      acceptor: { name: 'Le Coin', merchantId: 'M1', mcc: '0742', country: 'FR' },
    },
    { kind: 'fee', type: 'credit-adjustment', amount: usd(300) },
  ]);
  expect(await recordsOf(await open(plain))).toMatchObject([
    { pan: '4000008583000018', date: '2026-12-21', amount: usd(123_450), approvalCode: '001234' },
    { type: 'refund', isReversal: true, amount: { minor: 1_500n, currency: '392' }, billing: usd(975) },
  ]);
});

describe('is the same file', () => {
  it.each([
    ['with semicolons and decimal commas', plain.map((line) => line.replaceAll(',', ';').replaceAll('.', ','))],
    ['under a title, with empty rows', ['Clearing', '', header, '', sale, ',,,', abroad, trailer, '']],
    ['sorted', [header, trailer, abroad, sale]],
    ['without the zeros of its approval code', changed('001234', '1234')],
    ['with grouped amounts', changed(/(\d)(\d{3}\.50)/, '"$1,$2"')],
    ['with the day first', changed(/2026-12-(\d\d)/, '$1/12/2026')],
    ['with the month first, and times', changed(/2026-12-(\d\d)/, '12/$1/2026 0:00')],
    ['with the names of months', changed(/2026-12-(\d\d)/, '$1-Dec-26')],
    ['in capitals', plain.map((line) => line.toUpperCase().replace('DAY', 'day'))],
    ['in UTF-16', plain, 'utf16le'],
  ])('%s', async (_, lines, encoding?) => {
    expect(await summarize(await open(lines, encoding))).toEqual(await summarize(await open(plain)));
  });
});

it.each([
  [plain.slice(0, 3), 'line 3: the file ends here with no trailer, so it may be cut short'],
  [[header, sale, trailer], 'line 3: the trailer counts 2 rows, and the file has 1'],
  [changed('1234.50', '1234.51'), "line 4: the trailer's amount is 2734.50, and the amounts add up to 2734.51"],
  [[...plain, trailer], 'line 5: a second trailer, after that of line 4'],
  [changed('day-1', ''), 'line 4: reference: empty'],
  [changed('R1', '1.55556E+22'), 'line 2: reference: made a number by a spreadsheet'],
  [changed('4000008583000018', '4.00001E+15'), 'line 2: pan: rounded by a spreadsheet'],
  [changed('1234.50', '-1234.50'), 'line 2: amount: "-1234.50" is negative'],
  [changed('purchase', 'sale'), 'line 2: type: "sale" is not one of purchase'],
  [changed('9.75,USD', '9.75,'), 'line 3: billing_currency: empty'],
  [changed('yes', 'R'), 'line 3: reversal: "R" is neither yes nor no'],
  [
    changed('2026-12-03', '03/12/2026'),
    'line 3: date: the file does not show whether the day or the month comes first',
  ],
  [changed('reversal', 'reversl'), 'unknown column "reversl": rename it to reversal'],
  [changed('approval_code', 'auth_code'), 'line 1: unknown column "auth_code", and none to match sales by'],
  [['a,b', '1,2'], 'neither IPM nor a clearing CSV: no header'],
  [[''], 'the file is empty'],
])('refuses the bad file %$, with its line and cause', async (lines, cause) => {
  await expect(open(lines).then(summarize)).rejects.toMatchObject({
    code: 'bad-clearing-file',
    message: expect.stringContaining(cause),
  });
});
