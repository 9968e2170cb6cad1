// An expiry is stored as YYMM, of the years 2000 to 2099.

const lastMonth = 99 * 12 + 11;
const twoDigits = (value: number) => `${value}`.padStart(2, '0');

/** As YYYY-MM. */
export const monthOf = (expiry: string): string => `20${expiry.slice(0, 2)}-${expiry.slice(2)}`;

/** From YYYY-MM, or from a text that starts so. */
export const expiryOf = (month: string): string => month.slice(2, 4) + month.slice(5, 7);

export const expiryAt = (atMs: number): string => expiryOf(new Date(atMs).toISOString());

export function monthsAfter(expiry: string, months: number): string {
  const count = Math.min(Number(expiry.slice(0, 2)) * 12 + Number(expiry.slice(2)) - 1 + months, lastMonth);
  return twoDigits(Math.floor(count / 12)) + twoDigits((count % 12) + 1);
}
