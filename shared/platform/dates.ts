export const dayMs = 86_400_000;

const formats = new Map<string, Intl.DateTimeFormat>();

function formatIn(timeZone: string): Intl.DateTimeFormat {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  formats.set(timeZone, format);
  return format;
}

/** The date (YYYY-MM-DD) and time (HH:MM) on the wall of a time zone. A host that keeps UTC never loads Intl's data. */
export function wallClock(atMs: number, timeZone: string): { date: string; time: string } {
  const text = timeZone === 'UTC' ? new Date(atMs).toISOString().slice(0, 16) : formatIn(timeZone).format(atMs);
  return { date: text.slice(0, 10), time: text.slice(-5) };
}

export const addDays = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * dayMs).toISOString().slice(0, 10);

export const isDate = (day: string) => !Number.isNaN(Date.parse(day)) && addDays(day, 0) === day;

/** Reads YYYY-MM-DD, or MMDD as the date nearest to the open day. Undefined if there is no such date. */
export function resolveDay(text: string, openDay: string): string | undefined {
  if (!/^\d{4}$/.test(text)) return isDate(text) ? text : undefined;
  const distance = (day: string) => Math.abs(Date.parse(day) - Date.parse(openDay));
  return [-1, 0, 1]
    .map((years) => `${Number(openDay.slice(0, 4)) + years}-${text.slice(0, 2)}-${text.slice(2)}`)
    .filter(isDate)
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** The first moment of a date in a time zone. No zone is over 14 hours ahead, and each differs by quarters of an hour. */
export function startOfDayMs(day: string, timeZone: string): number {
  let atMs = Date.parse(day) - 14 * 3_600_000;
  while (wallClock(atMs, timeZone).date < day) atMs += 900_000;
  return atMs;
}
