import { appendFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { openCardFile } from '../../../../shared/cards/card-file/card-file.ts';
import { cardFile, mastercard, savedFile, visa } from '../../../support/card-files.ts';

const linesOf = async (contents, mark) => Array.fromAsync((await cardFile(contents, mark)).lines());
const header = 'pan,expiry,currency,balance';

const clean = `${header},status,psn,service_code,pvv,account
${visa},02/30,USD,1250.50,blocked,01,221,0123,José
${mastercard},12/31,AUD,7.00,,,,,
`;
const cleanRows = [
  {
    ...{ pan: visa, expiry: '3002', currency: '840', balanceMinor: 125_050n, product: 'visa-debit' },
    ...{ status: 'blocked', sequence: '01', serviceCode: '221', pinValue: '0123', account: 'José' },
  },
  { pan: mastercard, expiry: '3112', currency: '036', balanceMinor: 700n, product: 'mastercard-debit' },
];

describe('a card file as people save it', () => {
  it.each(
    Object.entries({
      'nothing unusual': clean,
      'a UTF-8 byte-order mark': `\ufeff${clean}`,
      'a stray byte in the title of marked UTF-8': Buffer.concat([
        Buffer.from('efbbbfe90a', 'hex'),
        Buffer.from(clean),
      ]),
      'UTF-16': iconv.encode(clean, 'utf-16le', { addBOM: true }),
      'big-endian UTF-16 without a mark': iconv.encode(clean, 'utf-16be'),
      'Windows-1252': iconv.encode(clean.replace('1250', '1\u00a0250'), 'windows-1252'),
      'CR LF and an end-of-file mark': `${clean.replaceAll('\n', '\r\n')}\x1a`,
      'CR alone': clean.replaceAll('\n', '\r'),
      'semicolons and decimal commas': clean.replaceAll(',', ';').replaceAll('.', ',').replace('1250', '1.250'),
      tabs: clean.replaceAll(',', '\t'),
      'a sep= line': `sep=~\n${clean.replaceAll(',', '~')}`,
      'thousands separators and a symbol': clean.replace('1250.50', '"$1,250.50"'),
      'other letter case': clean.replace(/^.*|blocked/g, (text) => text.toUpperCase()).replace('USD', 'usd'),
      'spaces around values': clean.replaceAll(',', ' , ').replace('service_code', 'Service Code'),
      'quoted values among spaces': clean.replace(/[^,\n]+/g, ' "$&" '),
      'a title and blank rows': `Cards, by "PAN\n,,,\n${clean.replaceAll('\n', '\n\n,,,\n')}`,
      'a repeated header': `${clean}${clean.split('\n')[0]}`,
      'trailing delimiters': clean.replaceAll('\n', ',\n'),
      'PANs in groups': clean.replace(visa, '4000 0000 0000 0002').replace(mastercard, '5100-0000-0000-0008'),
      'PANs guarded as text': clean.replace(visa, `'${visa}`).replace(mastercard, `="${mastercard}"`),
      'dropped leading zeros': clean.replace('02/', '2/').replace(',01,221,0123', ',1,221,123').replace('AUD', '36'),
      'long expiry dates': clean.replace('02/30', '02/2030').replace('12/31', '2031-12'),
      'months as a spreadsheet shows them': clean.replace('02/30', 'Feb-30').replace('12/31', '2031-12-01'),
    }),
  )('gives the clean result with %s', async (_, contents) => {
    expect((await linesOf(contents)).map((each) => each.row ?? each)).toEqual(cleanRows);
  });

  it('counts lines as an editor does, across a title, blank rows and a value of two lines', async () => {
    const text = `Cards\r\n${header},street\r\n\r\n${visa},12/30,USD,1,"1 Main St\r\nApt 4"\r\n${mastercard},12/30,USD,1,`;
    expect((await linesOf(text)).map(({ line }) => line)).toEqual([4, 6]);
  });

  it('passes over more blank lines than a row may have characters, and counts them', async () => {
    const text = `${header}\n${visa},12/30,USD,1\n${'\n \n'.repeat(400_000)}${mastercard},12/30,USD,1`;
    expect((await linesOf(text)).map(({ line }) => line)).toEqual([2, 800_003]);
    expect(await linesOf(`${header}\n\n\n"`)).toMatchObject([{ line: 4 }]);
  });

  it('takes the product with the longest prefix', async () => {
    const [{ row }] = await linesOf(`${header}\n4000010000000019,12/30,USD,1`);
    expect(row.product).toBe('visa-controlled');
  });

  it('warns of a column that it ignores and of a code page that it guessed', async () => {
    const file = await cardFile(iconv.encode(`${header},holder,account\n${visa},12/30,USD,1,A,José`, 'windows-1252'));
    expect(file.warnings).toEqual([expect.stringContaining('"holder"'), expect.stringMatching(/line 2.*1252/)]);
  });
});

describe('amounts', () => {
  const balanceOf = async (delimiter, currency, amounts, mark) => {
    const rows = amounts.map((amount) => `${visa},12/30,${currency},`.replaceAll(',', delimiter).concat(`"${amount}"`));
    const [first] = await linesOf([header.replaceAll(',', delimiter), ...rows].join('\n'), mark);
    return first.cause ?? first.row.balanceMinor;
  };

  it.each([
    [';', 'EUR', ['1.234', '9,50'], 123_400n],
    [',', 'USD', ['1,234'], 123_400n],
    [',', 'KWD', ['1.234', '0.500'], 1234n],
    [',', 'KWD', ['1,234', '0.500'], 1_234_000n],
    [',', 'CHF', ["1'234.50"], 123_450n],
    [',', 'INR', ['12,34,567.00'], 123_456_700n],
    [';', 'EUR', ['1 234,50 €'], 123_450n],
    [',', 'USD', ['90071992547409.93'], 9_007_199_254_740_993n],
  ])('reads, after %j, %s %j', async (delimiter, currency, amounts, minor) => {
    expect(await balanceOf(delimiter, currency, amounts)).toBe(minor);
  });

  it.each([
    ['KWD', ['1.234'], /ambiguous.*--decimal-mark/],
    ['KWD', ['1,234'], /ambiguous/],
    ['USD', ['12.345'], /ambiguous/],
    ['USD', ['1,234', '1.5', '1,5'], /ambiguous/],
    ['USD', ['12.345', '1.50'], /too many decimals: USD has 2/],
    ['JPY', ['10.5'], /too many decimals/],
    ['USD', ['-5.00'], /negative/],
    ['USD', ['(5.00)'], /negative/],
    ['USD', ['€5.00'], /not an amount in USD/],
    ['USD', ['1.2E+7'], /scientific notation/],
    ['USD', ['1,23,4.00'], /not an amount/],
    ['USD', ['.'], /not an amount/],
  ])('refuses %s %j', async (currency, amounts, cause) => {
    expect(await balanceOf(',', currency, amounts)).toMatch(cause);
  });

  it('follows a stated decimal mark, and refuses the other', async () => {
    expect(await balanceOf(',', 'KWD', ['1.234'], 'point')).toBe(1234n);
    expect(await balanceOf(',', 'KWD', ['1.234'], 'comma')).toBe(1_234_000n);
    expect(await balanceOf(',', 'USD', ['1.50'], 'comma')).toMatch(/not an amount/);
  });
});

describe('a bad row', () => {
  const good = { pan: visa, expiry: '12/30', currency: 'USD', balance: '1.00' };
  const faultOf = async (changes) => {
    const cells = { ...good, ...changes };
    return (await linesOf(`${Object.keys(cells)}\n${Object.values(cells)}`))[0];
  };

  it.each([
    [{ pan: '4.00000E+15' }, /pan: rounded/],
    [{ pan: '4000000000000000' }, /pan: rounded/],
    [{ pan: `${visa}.0` }, /not as a number/],
    [{ postal_code: 'ÁÅ¿Ü' }, /postal_code: expected/],
    [{ account: 'Jos\ufffd' }, /damaged character/],
    [{ pan: '4000' }, /pan: expected/],
    [{ pan: '6000000000000007' }, /no product's prefix/],
    [{ expiry: '13/30' }, /expiry: "13\/30"/],
    [{ expiry: '1230' }, /expiry/],
    [{ expiry: '2026-12-30' }, /is a date/],
    [{ expiry: '30-Dec' }, /is a date/],
    [{ currency: 'XYZ' }, /currency/],
    [{ status: 'closed' }, /status/],
    [{ product: 'constructor' }, /not a product/],
    [{ pvv: '1', pin_offset: '2' }, /one or the other/],
    [{ pin_offset: '1234' }, /checks PINs by/],
    [{ account: 'a-4000-0000-0000-0002' }, /in clear/],
    [{ account: '1.23E+11' }, /account: rounded/],
    [{ balance: '1,234.50' }, /more values/],
    [{ balance: '1,234.50', account: '' }, /more values/],
    [{ balance: '"1' }, /not closed/],
    [{ street: `"1 Main\n${mastercard},12/30,USD,1,2 Main"` }, /not closed/],
  ])('is refused with its line: %j', async (changes, cause) => {
    expect(await faultOf(changes)).toEqual({ line: 2, cause: expect.stringMatching(cause) });
  });

  it.each(['expiry', 'currency', 'balance', 'status', 'psn', 'service_code', 'pvv', 'product'])(
    'does not repeat a PAN found under %s',
    async (column) => {
      const { cause } = await faultOf({ [column]: '5100 0000 0000 0008' });
      expect(cause).toMatch(new RegExp(`^${column}: `));
      expect(cause).not.toMatch(/5100|0008/);
    },
  );

  it('is not one whose PAN merely fails the Luhn check', async () => {
    expect((await faultOf({ pan: '4000000000000001' })).row.pan).toBe('4000000000000001');
  });
});

it('ignores a column that only resembles one which the first release did not read', async () => {
  const file = await cardFile(`${header},Savings\n${visa},12/30,USD,1,yes`);

  expect(file.warnings.join()).toMatch(/Savings/);
});

describe('a bad file', () => {
  const row = `${visa},12/30,USD,1`;

  it.each([
    ['', /no header/],
    [row, /no header/],
    [header, /no cards/],
    ['pan,expiry,balance', /line 1: the header has no column currency/],
    [`${header},PAN`, /two columns are named pan/],
    [`${header},staus\n${row},lost`, /"staus": rename it to status/],
    [`${header},Account No\n${row},a`, /rename it to account/],
    [`${row}\n${header}\n${row}`, /line 1: a row of data above the header/],
    ['PK\x03\x04', /save the sheet as CSV/],
  ])('is refused: %j', async (contents, message) => {
    await expect(cardFile(contents)).rejects.toThrow(message);
  });

  it('is one that changes between passes', async () => {
    const path = savedFile(`${header}\n${row}\n`);
    const file = await openCardFile(path, {});
    appendFileSync(path, row);
    await expect(Array.fromAsync(file.lines())).rejects.toThrow(/changed/);
  });
});
