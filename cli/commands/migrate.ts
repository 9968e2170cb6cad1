import type { Command } from 'commander';
import { migrate, type StepReport, showMigration } from '../../shared/operations/migration/migrate.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performAdding } from '../perform.ts';
import { aligned, counted, type ReportOptions, report } from '../report.ts';

const tally = ({ seen, changed }: StepReport) => `${counted(seen, 'item')} read, ${changed} changed`;

function onMigrated(step: StepReport): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${step.done ? '' : `${step.name}: ${tally(step)}`}`);
}

async function run(options: HostOptions & ReportOptions & { again?: boolean; status?: boolean }): Promise<void> {
  const perform = performAdding(options, { onMigrated });
  const steps = await (options.status ? perform(showMigration, {}) : perform(migrate, { again: options.again }));
  const rows = steps.map((step) => [step.name, step.done ? 'done' : 'pending', tally(step), step.purpose]);
  await report(options, steps, aligned(rows));
}

export function register(program: Command): void {
  withHostOptions(program.command('migrate'))
    .description('Bring what an earlier release stored up to date. If it is stopped, run it again and it goes on')
    .option('--status', 'only show which steps are pending')
    .option('--again', 'run every step from its start, even those that are done')
    .option('--json', 'print the result as JSON')
    .action(run);
}
