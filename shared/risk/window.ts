import { addDays, dayMs, wallClock } from '../platform/dates.ts';

const unitMs: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: dayMs };

/** The first date of the calendar day, week (from Monday) or month that holds `date`. */
const calendarStart: Record<string, (date: string) => string> = {
  day: (date) => date,
  week: (date) => addDays(date, -((new Date(date).getUTCDay() + 6) % 7)),
  month: (date) => `${date.slice(0, 8)}01`,
};

/** Tells whether a moment lies in the current window. A future moment, stamped by a faster clock, counts as inside. */
export function openWindow(window: string, nowMs: number, timeZone: string): (atMs: number) => boolean {
  const startOf = calendarStart[window];
  if (!startOf) {
    const spanMs = Number.parseInt(window, 10) * (unitMs[window.slice(-1)] ?? 0);
    return (atMs) => atMs > nowMs - spanMs;
  }
  const start = startOf(wallClock(nowMs, timeZone).date);
  return (atMs) => wallClock(atMs, timeZone).date >= start;
}
