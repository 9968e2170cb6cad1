import type { Command } from 'commander';
import { listProducts } from '../../shared/operations/products/products.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn, wholeList } from '../perform.ts';
import { aligned, type ReportOptions, report } from '../report.ts';

async function list(options: HostOptions & ReportOptions): Promise<void> {
  const { data } = await performOn(options)(listProducts, wholeList);
  const rows = data.map(({ name, panPrefixes, panLength, validityMonths, canIssue }) => [
    name,
    panPrefixes.join(' '),
    ...(canIssue ? [`${panLength} digits`, `${validityMonths} months`] : ['issues no cards']),
  ]);
  await report(options, data, aligned(rows) || 'No products.');
}

export function register(program: Command): void {
  withHostOptions(program.command('products'))
    .description('List the card products, with the numbers and validity that each issues')
    .option('--json', 'print the result as JSON')
    .action(list);
}
