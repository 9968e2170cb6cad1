import * as z from 'zod';
import { dayMs } from '../platform/dates.ts';

/** A scheme's code for what funds a card, such as D for a debit account. */
export const fundingSourceSchema = z.string().regex(/^[0-9A-Z]$/, 'expected one letter or digit');

/** What an acceptor is told for the clearing that follows an authorization. */
export const clearingSchema = z.object({
  fundingSource: z.string().optional(),
  /** An `ordinalDate`. */
  lastDay: z.string().optional(),
  /** Of the card behind a token, as its issuer wrote it. */
  fundingExpiry: z.string().optional(),
  /** Values that another issuer's scheme wants back in clearing, by name. */
  schemeValues: z.record(z.string(), z.string()).optional(),
});
export type Clearing = z.infer<typeof clearingSchema>;

/** YDDD in UTC, as the schemes write it. */
export function ordinalDate(atMs: number): string {
  const year = new Date(atMs).getUTCFullYear();
  return `${year % 10}${`${Math.floor((atMs - Date.UTC(year, 0, 1)) / dayMs) + 1}`.padStart(3, '0')}`;
}

/** The last day that a hold covers to its end, or else today. */
export const lastDayOfHold = (expiresAtMs: number, nowMs: number): string =>
  ordinalDate(Math.max(expiresAtMs - dayMs, nowMs));
