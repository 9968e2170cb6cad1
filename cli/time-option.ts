import { InvalidArgumentError } from 'commander';
import * as z from 'zod';

export function parseTime(text: string): string {
  if (z.iso.datetime({ offset: true }).safeParse(text).success) return text;
  throw new InvalidArgumentError('Expected a time with its zone, such as 2026-12-21T09:30:00Z.');
}
