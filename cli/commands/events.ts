import type { Command } from 'commander';
import { resendEvents, takeEvents } from '../../shared/operations/queues/events.ts';
import { parseCount } from '../count-option.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn } from '../perform.ts';
import { type ReportOptions, report } from '../report.ts';
import { parseTime } from '../time-option.ts';

async function take(options: HostOptions & { limit: number }): Promise<void> {
  await performOn(options)(takeEvents, { limit: options.limit });
}

async function resend(options: HostOptions & ReportOptions & { since: string; until?: string }): Promise<void> {
  const result = await performOn(options)(resendEvents, { since: options.since, until: options.until });
  await report(options, result, `Published ${result.resent} again.`);
}

export function register(program: Command): void {
  const events = program
    .command('events')
    .description('The queue of decisions and balance changes for your own systems');
  withHostOptions(events.command('take'))
    .description('Print the waiting events, one JSON object a line, and delete them from the queue')
    .option('--limit <n>', 'at most so many', parseCount, 10_000)
    .option('--json', 'changes nothing: the output is always JSON')
    .action(take);
  withHostOptions(events.command('resend'))
    .description('Publish the events of a span of time again, from the journal. It reads the whole table')
    .requiredOption('--since <time>', 'the first moment, such as 2026-12-21T09:30:00Z', parseTime)
    .option('--until <time>', 'the first moment that is left out (default: none)', parseTime)
    .option('--json', 'print the result as JSON')
    .action(resend);
}
