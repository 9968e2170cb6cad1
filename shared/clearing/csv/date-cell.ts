import { CellError, quoted } from '../../platform/csv/fault.ts';
import { isDate } from '../../platform/dates.ts';

export type DateOrder = 'day-first' | 'month-first';

const monthNames = 'january february march april may june july august september october november december'.split(' ');

const time = String.raw`(?:(?:,? +|t)\d\d?:\d\d.*)?$`;
const year = String.raw`(?:20)?(?<year>\d\d)`;
const name = String.raw`(?<month>[a-z]{3,9})\.?`;
const unambiguous = [
  String.raw`^20(?<year>\d\d)[/.-](?<month>\d\d?)[/.-](?<day>\d\d?)`,
  String.raw`^20(?<year>\d\d)(?<month>\d\d)(?<day>\d\d)`,
  String.raw`^(?<day>\d\d?)\.?[ /-]${name}[ /-]${year}`,
  String.raw`^${name} (?<day>\d\d?),? ${year}`,
].map((pattern) => new RegExp(pattern + time));

// With a year of two digits, the year might also be what comes first.
const eitherWay = new RegExp(String.raw`^(\d\d?)[/.-](\d\d?)[/.-]20(\d\d)${time}`);

/** The order that this date proves its file to use. */
export function orderShownBy(text: string): DateOrder | undefined {
  const [, first, second] = eitherWay.exec(text.toLowerCase()) ?? [];
  if (Number(first) > 12) return 'day-first';
  return Number(second) > 12 ? 'month-first' : undefined;
}

function partsOf(text: string, orders: ReadonlySet<DateOrder>): Partial<Record<string, string>> {
  const [, first, second, year] = eitherWay.exec(text) ?? [];
  if (!year) return unambiguous.map((each) => each.exec(text)).find(Boolean)?.groups ?? {};
  if (orders.size !== 1 && Number(first) !== Number(second)) {
    throw new CellError('the file does not show whether the day or the month comes first: write YYYY-MM-DD');
  }
  return orders.has('day-first') ? { year, month: second, day: first } : { year, month: first, day: second };
}

/** As YYYY-MM-DD. `orders` are those that the file's other dates prove. */
export function readDate(text: string, orders: ReadonlySet<DateOrder>): string {
  const { year, month = '0', day = '0' } = partsOf(text.toLowerCase(), orders);
  const number = Number(month) || monthNames.findIndex((each) => each.startsWith(month)) + 1;
  const date = `20${year}-${`${number}`.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (!isDate(date)) throw new CellError(`${quoted(text)} is not a date as YYYY-MM-DD`);
  return date;
}
