import { describe, expect, it } from 'vitest';
import { mayHoldCardNumber } from '../../../console/format/card-number.ts';
import { minorOf, moneyText } from '../../../console/format/money.ts';

describe("the console's amounts", () => {
  it.each([
    ['125050', '840', '1,250.50 USD'],
    ['-5', '978', '−0.05 EUR'],
    ['12000', '392', '12,000 JPY'],
    ['1005', '048', '1.005 BHD'],
    ['900719925474099301', '840', '9,007,199,254,740,993.01 USD'],
  ])('show %s of %s as %s', (minor, currency, text) => expect(moneyText(minor, currency)).toBe(text));

  it.each([
    ['19.99', 'USD', '1999'],
    [' 0.1 ', 'USD', '10'],
    ['7', 'BHD', '7000'],
    ...['1,250', '1.005', '-1', '1e3', ''].map((typed) => [typed, 'USD', undefined]),
    ['10.5', 'JPY', undefined],
  ])('read "%s" of %s as %s', (typed, currency, minor) => expect(minorOf(typed, currency)).toBe(minor));
});

it('takes 13 digits for a card number however they are grouped, and lets an RRN and a date pass', () => {
  const numbers = [
    '4000008583000018',
    '4000 0085 8300 0018',
    'card 4000–0085–8300–0018',
    '４０００００８５８３００００１８',
  ];

  expect(numbers.filter(mayHoldCardNumber)).toEqual(numbers);
  expect(['635512000042', '2026-12-21'].filter(mayHoldCardNumber)).toEqual([]);
});
