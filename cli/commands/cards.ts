import { type Command, Option } from 'commander';
import { decimalMarks } from '../../shared/model/amount-cell.ts';
import { type CardStatus, cardStatusSchema } from '../../shared/model/service-request.ts';
import { setCardStatus, showCard } from '../../shared/operations/cards/card-status.ts';
import { listCards } from '../../shared/operations/cards/list-cards.ts';
import { commandAbout, nameFrom } from '../card-argument.ts';
import { registerCardLife } from '../card-life-commands.ts';
import { cardView, listedCardView } from '../card-views.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { importCards } from '../import-cards.ts';
import { type PageOptions, reportPage, withPageOptions } from '../page-options.ts';
import { performOn } from '../perform.ts';
import { labelled, type ReportOptions, report } from '../report.ts';

type Options = HostOptions & ReportOptions;

/** Prints a card, after giving it `status` if there is one. */
async function show(words: readonly string[], options: Options, status?: CardStatus): Promise<void> {
  const card = await nameFrom(words);
  const perform = performOn(options);
  const view = cardView(await (status ? perform(setCardStatus, { card, status }) : perform(showCard, { card })));
  await report(options, view, labelled(view));
}

async function list(options: PageOptions & { account?: string; lastFour?: string }): Promise<void> {
  const { limit, cursor, account, lastFour } = options;
  const page = await performOn(options)(listCards, { limit, cursor, account, lastFour });
  await reportPage(
    options,
    { ...page, data: page.data.map(listedCardView) },
    (card) => [card.id, card.lastFour, card.status, card.type, card.product, card.expiry, card.account],
    'No cards.',
  );
}

export function register(program: Command): void {
  const cards = program.command('cards').description('Issue, import, list, block, replace and close cards');

  withHostOptions(cards.command('import'))
    .description('Load cards from a CSV file. If any row is bad, nothing is imported')
    .argument('<file>', 'a CSV file with the columns pan, expiry and currency, and balance for new cards')
    .option('--dry-run', "check the file alone, against the products of --config or else the demo's")
    .addOption(new Option('--list', 'a dry run that prints the rows as read, masked').implies({ dryRun: true }))
    .addOption(new Option('--decimal-mark <mark>', 'for a file whose amounts leave it open').choices(decimalMarks))
    .option('--json', 'print the result as JSON')
    .action(importCards);

  withPageOptions(cards.command('list'))
    .description('List cards, newest first')
    .option('--account <id>', 'only those of this account')
    .option('--last-four <digits>', 'only those whose number ends so')
    .action(list);

  commandAbout(cards, 'show', 'card')
    .description("Show a card's status, product, expiry and balances")
    .action((words: string[], options: Options) => show(words, options));

  commandAbout(cards, 'block', 'card')
    .description('Decline a card from now on. A plain block leaves a lost or stolen card so')
    .addOption(
      new Option('--status <status>', 'why, which decides the response code')
        .choices(cardStatusSchema.exclude(['active']).options)
        .default('blocked'),
    )
    .action((words: string[], options: Options & { status: CardStatus }) => show(words, options, options.status));

  commandAbout(cards, 'unblock', 'card')
    .description('Make a card active, and reset its count of wrong PINs')
    .action((words: string[], options: Options) => show(words, options, 'active'));

  registerCardLife(cards);
}
