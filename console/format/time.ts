const day = { month: 'short', day: 'numeric' } as const;
const clock = {
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  hourCycle: 'h23',
  timeZoneName: 'short',
} as const;

const thisYear = new Intl.DateTimeFormat('en-US', { ...day, ...clock });
const anyYear = new Intl.DateTimeFormat('en-US', { year: 'numeric', ...day, ...clock });

/** In the browser's zone, which it names. */
export function timeText(at: string | number): string {
  const date = new Date(at);
  return (date.getFullYear() === new Date().getFullYear() ? thisYear : anyYear).format(date);
}

export const zoneName = (): string =>
  thisYear.formatToParts().find(({ type }) => type === 'timeZoneName')?.value ?? 'local time';

const minute = new Intl.DateTimeFormat('en-US', { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });

/** For an axis, which names its zone once. */
export const minuteText = (atMs: number): string => minute.format(atMs);
