import { type Command, Option } from 'commander';
import {
  cancelBacktest,
  finishBacktest,
  listBacktests,
  showBacktest,
  startBacktest,
} from '../shared/operations/backtests/backtests.ts';
import { dayMs } from '../shared/platform/dates.ts';
import { backtestRow, backtestText } from './backtest-view.ts';
import { parseCount } from './count-option.ts';
import { type HostOptions, withHostOptions } from './host.ts';
import { performOn } from './perform.ts';
import { aligned, type ReportOptions, report } from './report.ts';
import { type OwnerOptions, ownerOf, readRules, withOwnerOptions } from './rule-options.ts';
import { parseTime } from './time-option.ts';

type Options = OwnerOptions & { days?: number; from?: number; to?: number; warmUp: boolean };

const parseMoment = (text: string): number =>
  Date.parse(parseTime(/^[\d-]{10}$/.test(text) ? `${text}T00:00:00Z` : text));

async function backtest(file: string | undefined, options: Options): Promise<void> {
  const { days, from, to: toMs, warmUp } = options;
  const ruleSet = file === undefined ? undefined : readRules(file, options);
  const fromMs = days === undefined ? from : Math.max((toMs ?? Date.now()) - days * dayMs, 0);
  // This process does the work. If it is stopped, the host's next round takes the job up.
  const perform = performOn(options);
  const { id } = await perform(startBacktest, {
    ...(await ownerOf(options)),
    ruleSet,
    fromMs,
    toMs,
    warmUp,
    prompt: false,
  });
  const ended = await perform(finishBacktest, { id });
  await report(options, ended, backtestText(ended));
  if (ended.status !== 'done') process.exitCode = 1;
}

async function backtests(id: string | undefined, options: HostOptions & ReportOptions & { cancel?: boolean }) {
  if (id === undefined && options.cancel) throw new Error('say which backtest to cancel');
  const perform = performOn(options);
  if (id === undefined) {
    const { data } = await perform(listBacktests, {});
    return report(options, data, aligned(data.map(backtestRow)) || 'No backtests.');
  }
  const shown = await perform(options.cancel ? cancelBacktest : showBacktest, { id });
  return report(options, shown, backtestText(shown));
}

export function addBacktestCommands(rules: Command): void {
  withOwnerOptions(rules.command('backtest'))
    .description('Replay past requests under a draft, and say what would have changed')
    .argument('[file]', 'the draft (default: the present rules)')
    .addOption(new Option('--days <n>', 'so many days back (default: 7)').argParser(parseCount).conflicts('from'))
    .option('--from <time>', 'from this time, or the start of this date in UTC', parseMoment)
    .option('--to <time>', 'up to this time or date, which is left out (default: now)', parseMoment)
    .option('--no-warm-up', 'start the velocity counters empty')
    .action(backtest);
  withHostOptions(rules.command('backtests'))
    .description('List the last 100 backtests, or show one')
    .argument('[id]')
    .option('--cancel', 'stop it')
    .option('--json', 'print the result as JSON')
    .action(backtests);
}
