import { type Command, InvalidArgumentError, Option } from 'commander';
import * as z from 'zod';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { listTransactions, transactionFilter } from '../../shared/operations/transactions/list-transactions.ts';
import { releaseHold } from '../../shared/operations/transactions/release-hold.ts';
import { showTransaction } from '../../shared/operations/transactions/show-transaction.ts';
import { commandAbout, nameFrom } from '../card-argument.ts';
import { parseCount } from '../count-option.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn } from '../perform.ts';
import { type ReportOptions, report, warn } from '../report.ts';
import { transactionTable, transactionText } from '../transaction-text.ts';

type Options = HostOptions & ReportOptions;

interface ListOptions extends Options {
  readonly card?: string;
  readonly account?: string;
  readonly status?: z.infer<typeof transactionFilter.status>;
  readonly rrn?: string;
  readonly from?: number;
  readonly to?: number;
  readonly limit: number;
}

function parseTime(text: string): number {
  if (z.union([z.iso.date(), z.iso.datetime({ offset: true })]).safeParse(text).success) return Date.parse(text);
  throw new InvalidArgumentError('Expected a date in UTC, or a time with its zone, such as 2026-12-21T09:30:00Z.');
}

async function list(options: ListOptions): Promise<void> {
  const { account: accountId, status, rrn, from: fromMs, to: toMs, limit } = options;
  const card = options.card === '-' ? await nameFrom(['-']) : options.card;
  const pan = card?.replace(/[ -]/g, '').match(/^\d{12,19}$/)?.[0];
  const filter = { ...(pan ? { pan } : { cardId: card }), accountId, status, rrn, fromMs, toMs };
  const perform = performOn(options);
  const found: ValueOf<typeof showTransaction>[] = [];
  let page: ValueOf<typeof listTransactions> | undefined;
  do {
    const next = { limit: Math.min(limit - found.length, 500), cursor: page?.nextCursor ?? undefined };
    page = await perform(listTransactions, { ...filter, ...next });
    found.push(...page.data);
  } while (page.nextCursor !== null && found.length < limit);
  if (page.migrationPending)
    warn('the transactions of an earlier release are missing until you run `authline migrate`');
  await report(options, found, found.length > 0 ? transactionTable(found) : 'No transactions.');
}

const showing = (operation: typeof showTransaction) => async (words: string[], options: Options) => {
  const transaction = await performOn(options)(operation, { id: await nameFrom(words) });
  await report(options, transaction, transactionText(transaction));
};

export function register(program: Command): void {
  const transactions = program.command('transactions').description('List and show purchases, and release holds');

  withHostOptions(transactions.command('list'))
    .description('List transactions, newest first')
    .option('--card <card>', "a card's number or id; - reads it from stdin")
    .option('--account <id>', 'only those of this account')
    .addOption(new Option('--status <status>', 'only these').choices(transactionFilter.status.unwrap().options))
    .option('--rrn <rrn>', 'only those with a message that has this retrieval reference number')
    .option('--from <time>', 'only those that began at this time or later', parseTime)
    .option('--to <time>', 'only those that began before this time', parseTime)
    .option('--limit <count>', 'at most this many', parseCount, 50)
    .option('--json', 'print the result as JSON')
    .action(list);

  commandAbout(transactions, 'show', 'transaction')
    .description('Show a transaction with all its events')
    .action(showing(showTransaction));

  commandAbout(transactions, 'release', 'transaction')
    .description('Give back what a transaction holds. The sale can still be completed')
    .action(showing(releaseHold));
}
