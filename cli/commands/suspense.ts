import type { Command } from 'commander';
import { formatMoney } from '../../shared/model/money.ts';
import {
  listSuspenseItems,
  postSuspenseItem,
  writeOffSuspenseItem,
} from '../../shared/operations/clearing/suspense.ts';
import { nameFrom } from '../card-argument.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { type PageOptions, reportPage, withPageOptions } from '../page-options.ts';
import { performOn } from '../perform.ts';
import { type ReportOptions, report } from '../report.ts';

type Options = HostOptions & ReportOptions;

async function list(options: PageOptions & { resolved?: boolean }): Promise<void> {
  const { limit, cursor, resolved } = options;
  await reportPage(
    options,
    await performOn(options)(listSuspenseItems, { limit, cursor, resolved }),
    ({ id, atMs, link, cause, amount, lastFour = '', record, resolution }) => [
      ...[id, new Date(atMs).toISOString(), link, cause, formatMoney(amount), lastFour],
      ...[record.acceptor.name ?? '', resolution?.outcome ?? ''],
    ],
    resolved ? 'Nothing has been resolved.' : 'Nothing is in suspense.',
  );
}

async function post(id: string, options: Options & { account: string; amount?: string }): Promise<void> {
  const [account, { amount }] = [await nameFrom([options.account]), options];
  const item = await performOn(options)(postSuspenseItem, { id, account, amount });
  const { posted = item.amount, accountId } = item.resolution;
  const moved =
    posted.minor < 0n
      ? `Credited ${formatMoney({ ...posted, minor: -posted.minor })}`
      : `Debited ${formatMoney(posted)}`;
  await report(options, item, `${moved} to account ${accountId}.`);
}

async function writeOff(id: string, options: Options): Promise<void> {
  const item = await performOn(options)(writeOffSuspenseItem, { id });
  await report(options, item, `Wrote off ${formatMoney(item.amount)}.`);
}

export function register(program: Command): void {
  const suspense = program.command('suspense').description('Records of clearing files that no account could take');
  // An id may start with a hyphen.
  const aboutItem = (name: string) =>
    withHostOptions(suspense.command(name))
      .argument('<id>')
      .allowUnknownOption()
      .option('--json', 'print the result as JSON');

  withPageOptions(suspense.command('list', { isDefault: true }))
    .description('List the open items, newest first')
    .option('--resolved', 'list those that were posted, written off or reversed')
    .action(list);
  aboutItem('post')
    .description('Post an item to an account, whatever its funds')
    .requiredOption('--account <id>', "the account's id, or a card's number or id; - reads it from stdin")
    .option('--amount <amount>', "in the account's currency, if the record has no amount in that")
    .action(post);
  aboutItem('write-off').description("Take an item as the issuer's own loss or gain").action(writeOff);
}
