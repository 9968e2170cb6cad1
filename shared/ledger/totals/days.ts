import * as z from 'zod';
import type { Link } from '../../config/link.ts';
import { itemKind, readItem } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import { dayByClock } from './business-day.ts';

const daySchema = z.object({
  link: z.string(),
  day: z.string(),
  shards: z.int(),
  /** Absent from a day of version 0.1.0 until it is migrated. */
  openedAtMs: z.int().optional(),
});
export type Day = z.infer<typeof daySchema>;

export const days = itemKind('day', daySchema);
export const daysPartition = (link: string): string => `days#${link}`;
export const dayRef = (link: string, day: string) => days.at(daysPartition(link), day);
export const openDayRef = (link: string) => days.at(`open-day#${link}`);

/** The day to quote in a reply that counts nowhere. Writes nothing. */
export async function currentDay(table: Table, name: string, link: Link, nowMs: number): Promise<string> {
  const [open, byClock] = [await readItem(table, openDayRef(name)), dayByClock(link, nowMs)];
  return open && (link.cutoverTime === undefined || open.day > byClock) ? open.day : byClock;
}
