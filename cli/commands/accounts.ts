import type { Command } from 'commander';
import type { Account } from '../../shared/ledger/rules/account.ts';
import { creditAccount, debitAccount } from '../../shared/operations/accounts/credit-account.ts';
import { showAccount } from '../../shared/operations/accounts/find-account.ts';
import { listAccounts } from '../../shared/operations/accounts/list-accounts.ts';
import { openEmptyAccount, updateAccount } from '../../shared/operations/accounts/open-account.ts';
import { transferFunds } from '../../shared/operations/accounts/transfer.ts';
import { commandAbout, nameFrom } from '../card-argument.ts';
import { labelledAccountView } from '../card-views.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { type LabelOptions, labelChanges, withLabelOptions } from '../label-options.ts';
import { type PageOptions, reportPage, withPageOptions } from '../page-options.ts';
import { type Perform, performOn } from '../perform.ts';
import { labelled, type ReportOptions, report } from '../report.ts';

type Options = HostOptions & ReportOptions & LabelOptions;

function printAccount(options: Options, account: Account): Promise<void> {
  const view = labelledAccountView(account);
  return report(options, view, labelled(view));
}

async function show(words: string[], options: Options): Promise<void> {
  const account = await nameFrom(words);
  await printAccount(options, await performOn(options)(showAccount, { account }));
}

async function open(options: Options & { currency: string }): Promise<void> {
  const { currency, name, memo } = options;
  await printAccount(options, await performOn(options)(openEmptyAccount, { currency, name, memo }));
}

async function update(words: string[], options: Options): Promise<void> {
  const account = await nameFrom(words);
  await printAccount(options, await performOn(options)(updateAccount, { account, ...labelChanges(options) }));
}

async function list(options: PageOptions): Promise<void> {
  const page = await performOn(options)(listAccounts, { limit: options.limit, cursor: options.cursor });
  await reportPage(
    options,
    { ...page, data: page.data.map(labelledAccountView) },
    ({ account, currency, ledger, available, name = '' }) => [account, currency, ledger, available, name],
    'No accounts.',
  );
}

type Order = Record<'account' | 'amount' | 'reference', string>;

/** The action of a command that moves money. `done` is the word for it, such as `credited`. */
const posting =
  (done: string, post: (perform: Perform, order: Order, to: string) => Promise<{ movedMinor: bigint }>) =>
  async (words: string[], options: Options & Omit<Order, 'account'> & { to: string }) => {
    const order = { account: await nameFrom(words), amount: options.amount, reference: options.reference };
    const perform = performOn(options);
    const isNew = (await post(perform, order, options.to)).movedMinor !== 0n;
    // The balances are added to in place, so only a fresh read shows them as they now are.
    const view = labelledAccountView(await perform(showAccount, { account: order.account }));
    const outcome = isNew
      ? `${done.replace(/./, (first) => first.toUpperCase())}.`
      : `Already ${done} under this reference; nothing changed.`;
    await report(options, { [done]: isNew, ...view }, `${outcome}\n${labelled(view)}`);
  };

export function register(program: Command): void {
  const accounts = program.command('accounts').description('Open, list and show accounts, and move their money');
  const orderCommand = (name: string) =>
    commandAbout(accounts, name, 'account')
      .requiredOption('--amount <amount>', "in major units of the account's currency, such as 125.50")
      .requiredOption('--reference <text>', `your name for this ${name}: giving it again changes nothing`);

  withLabelOptions(withHostOptions(accounts.command('open')))
    .description('Open an empty account')
    .requiredOption('--currency <code>', 'ISO 4217, as USD or 840')
    .option('--json', 'print the result as JSON')
    .action(open);

  withPageOptions(accounts.command('list')).description('List accounts, newest first').action(list);

  commandAbout(accounts, 'show', 'account').description("Show an account's ledger and available balances").action(show);

  withLabelOptions(commandAbout(accounts, 'update', 'account'))
    .description("Change an account's name or memo. An empty one removes it")
    .action(update);

  orderCommand('credit')
    .description('Add money to an account, once for each reference')
    .action(posting('credited', (perform, order) => perform(creditAccount, order)));

  orderCommand('debit')
    .description('Take available money from an account, once for each reference')
    .action(posting('debited', (perform, order) => perform(debitAccount, order)));

  orderCommand('transfer')
    .description('Move available money to another account, once for each reference')
    .requiredOption('--to <account>', 'an account in the same currency')
    .action(posting('transferred', (perform, order, to) => perform(transferFunds, { ...order, to })));
}
