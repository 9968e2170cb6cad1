import { addDays, dayMs, startOfDayMs, wallClock } from '../platform/dates.ts';

const unitMs: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: dayMs };

/** The first date of the calendar day, week (from Monday) or month that holds `date`. */
const calendarStart: Record<string, (date: string) => string> = {
  day: (date) => date,
  week: (date) => addDays(date, -((new Date(date).getUTCDay() + 6) % 7)),
  month: (date) => `${date.slice(0, 8)}01`,
};

export const isCalendar = (window: string): boolean => Object.hasOwn(calendarStart, window);

/** Finding a midnight takes dozens of looks at a zone's clock, and all of a day's requests want the same few. */
const midnights = new Map<string, number>();

/** The first moment of the current window. */
export function windowStartMs(window: string, nowMs: number, timeZone: string): number {
  const startOf = calendarStart[window];
  if (!startOf) return nowMs - Number.parseInt(window, 10) * (unitMs[window.slice(-1)] ?? 0) + 1;
  const date = startOf(wallClock(nowMs, timeZone).date);
  const atMs = midnights.get(`${date} ${timeZone}`) ?? startOfDayMs(date, timeZone);
  midnights.set(`${date} ${timeZone}`, atMs);
  return atMs;
}

/** When a calendar window starts again. Undefined for one that slides. */
export function windowEndMs(window: string, nowMs: number, timeZone: string): number | undefined {
  const days = { day: 1.5, week: 7.5, month: 32 }[window];
  return days && windowStartMs(window, windowStartMs(window, nowMs, timeZone) + days * dayMs, timeZone);
}

/** Tells whether a moment lies in the current window. A future moment, stamped by a faster clock, counts as inside. */
export function openWindow(window: string, nowMs: number, timeZone: string): (atMs: number) => boolean {
  const startMs = windowStartMs(window, nowMs, timeZone);
  return (atMs) => atMs >= startMs;
}
