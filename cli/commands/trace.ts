import type { Command } from 'commander';
import { formatMoney } from '../../shared/model/money.ts';
import { traceTransaction } from '../../shared/operations/ledger/trace.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { printable } from '../../shared/platform/printable.ts';
import { parseCount } from '../count-option.ts';
import { type DayOptions, withDayOptions } from '../day-options.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn } from '../perform.ts';
import { type ReportOptions, report } from '../report.ts';

type Options = HostOptions & DayOptions & ReportOptions & { rrn?: string; stan?: string; days: number };

function describe(entry: ValueOf<typeof traceTransaction>[number]): string {
  const { trace, amount, acceptor, receivedAtMs, atMs, consultation } = entry;
  const words = (...all: (string | false | undefined)[]) => all.filter(Boolean).join('  ');
  const money = (minor: bigint, currency: string) => `${minor > 0n ? '+' : ''}${formatMoney({ minor, currency })}`;
  const details = [
    words(
      trace?.mti,
      trace?.stan && `STAN ${trace.stan}`,
      trace?.rrn && `RRN ${trace.rrn}`,
      `link ${entry.link}`,
      `day ${entry.businessDay}`,
    ),
    words(
      entry.cardId && `card ${entry.cardId}`,
      acceptor?.entryMode !== 'unknown' && acceptor?.entryMode,
      acceptor?.mcc && `MCC ${acceptor.mcc}`,
      acceptor?.name && JSON.stringify(acceptor.name),
    ),
    words(
      entry.responseCode && `answered ${entry.responseCode}`,
      entry.terminalId && `terminal ${entry.terminalId}`,
      entry.reason,
    ),
    ...(entry.rules ?? []).map(({ id, why, score, shadow }) =>
      words(`rule ${id}: ${why}`, score !== undefined && `score ${score}`, shadow && '(shadow)'),
    ),
    words(
      consultation && `decision service: ${consultation.answer ?? consultation.fault}`,
      consultation?.fallback && `fallback ${consultation.fallback}`,
      consultation?.elapsedMs !== undefined && `${consultation.elapsedMs} ms`,
    ),
    ...entry.movements.map((each) =>
      words(
        `account ${each.accountId}`,
        each.external && '(external)',
        `ledger ${money(each.ledgerMinor, each.currency)}`,
        `available ${money(each.availableMinor, each.currency)}`,
      ),
    ),
    words(
      receivedAtMs !== undefined && `decided ${atMs - receivedAtMs} ms after the edge received it`,
      entry.attemptId && `correlation id ${entry.attemptId}`,
    ),
  ];
  const headline = words(
    new Date(atMs).toISOString(),
    entry.event,
    entry.type,
    amount && formatMoney(amount),
    entry.result,
    entry.approvalCode,
  );
  return [headline, ...details.filter(Boolean)].map(printable).join('\n    ');
}

async function trace(options: Options): Promise<void> {
  const { link, day, rrn, stan, days } = options;
  const entries = await performOn(options)(traceTransaction, { link, day, rrn, stan, days });
  await report(options, entries, entries.map(describe).join('\n'));
}

export function register(program: Command): void {
  withDayOptions(withHostOptions(program.command('trace')))
    .description('Show a transaction and all that followed it, with its messages, rules and timings')
    .option('--rrn <number>', 'its retrieval reference number')
    .option('--stan <number>', 'its system trace audit number')
    .option('--days <n>', 'how many business days to search, back from --day', parseCount, 2)
    .option('--json', 'print the journal entries and refusals as JSON')
    .action(trace);
}
