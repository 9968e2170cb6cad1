import { isScientific } from '../../platform/csv/cells.ts';
import { CellError } from '../../platform/csv/fault.ts';

const separators = /[\s\p{Pd}]/gu;

/** The digits of a card number that may be written in groups. */
export const panIn = (text: string): string | undefined => /^\d{12,19}$/.exec(text.replace(separators, ''))?.[0];

/** A number in groups may have other digits beside it, such as its expiry. Only its check digit tells where it lies. */
function amongGroups(text: string): string[] {
  return (text.match(/\d+(?:[\s\p{Pd}._/]+\d+)+/gu) ?? []).flatMap((run) => {
    const groups = run.split(/\D+/);
    return groups
      .flatMap((_, at) => [2, 3, 4, 5].map((count) => groups.slice(at, at + count).join('')))
      .filter((digits) => digits.length >= 13 && digits.length <= 19 && passesLuhn(digits));
  });
}

/** The numbers in free text that have the length of a card number, with and without their grouping. */
export const possiblePans = (text: string): string[] => [
  ...new Set([
    ...[text, text.replace(separators, '')].flatMap((each) => each.match(/(?<!\d)\d{12,19}(?!\d)/g) ?? []),
    ...amongGroups(text),
  ]),
];

/** Text with all but the last four digits of anything like a card number hidden. */
export const maskPans = (text: string): string =>
  text.replace(/\d(?:[ -]?\d){11,}/g, (number) => number.slice(0, -4).replace(/\d/g, '*') + number.slice(-4));

export function passesLuhn(pan: string): boolean {
  const weighted = [...pan].reverse().map((digit, index) => Number(digit) * (1 + (index % 2)));
  return weighted.reduce((sum, each) => sum + (each > 9 ? each - 9 : each), 0) % 10 === 0;
}

/** Test cards and private labels often fail the Luhn check, so it only serves to recognise rounding. */
export function readPan(text: string): string {
  const pan = panIn(text);
  // A spreadsheet keeps 15 digits of a number and turns the rest into zeros.
  const zeroed = pan !== undefined && pan.length > 15 && pan.endsWith('0') && !passesLuhn(pan);
  if (zeroed || isScientific(text)) {
    const sign = zeroed ? 'it ends in 0 and fails the Luhn check' : 'it is in scientific notation';
    throw new CellError(`rounded by a spreadsheet (${sign}): format the column as text and enter the numbers again`);
  }
  if (!pan && /^\d[\d.,]{12,}$/.test(text)) {
    throw new CellError('expected 12 to 19 digits and no separators: format the column as text, not as a number');
  }
  if (!pan) throw new CellError('expected 12 to 19 digits');
  return pan;
}
