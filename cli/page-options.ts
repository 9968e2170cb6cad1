import type { Command } from 'commander';
import type { Page, PageRequest } from '../shared/operations/paging.ts';
import { parseCount } from './count-option.ts';
import { type HostOptions, withHostOptions } from './host.ts';
import { aligned, type ReportOptions, report, warn } from './report.ts';

export type PageOptions = HostOptions & ReportOptions & PageRequest;

/** For a list that may be too long to print whole. */
export const withPageOptions = (command: Command): Command =>
  withHostOptions(command)
    .option('--limit <count>', 'at most this many', parseCount, 50)
    .option('--cursor <text>', 'go on where the page before ended')
    .option('--json', 'print the result as JSON');

export function reportPage<View>(
  options: ReportOptions,
  page: Page<View> & { readonly migrationPending?: boolean },
  cellsOf: (view: View) => string[],
  ifEmpty: string,
) {
  if (page.migrationPending) warn('what an earlier release stored is missing until you run `authline migrate`');
  const more = page.nextCursor === null ? '' : `\nFor more, add --cursor ${page.nextCursor}`;
  return report(options, page, (aligned(page.data.map(cellsOf)) || ifEmpty) + more);
}
