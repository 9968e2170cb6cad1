import { type Command, Option } from 'commander';
import { type Card, cardTypeSchema } from '../shared/cards/card.ts';
import { monthOf } from '../shared/cards/expiry-months.ts';
import { setPin, unblockPin } from '../shared/operations/cards/card-pin.ts';
import {
  activateCard,
  closeCard,
  freezeCard,
  reportCard,
  showCard,
  unfreezeCard,
} from '../shared/operations/cards/card-status.ts';
import type { ShownCard } from '../shared/operations/cards/describe-card.ts';
import { issueCard } from '../shared/operations/cards/issue-card.ts';
import { renewCard } from '../shared/operations/cards/renew-card.ts';
import { replaceCard } from '../shared/operations/cards/replace-card.ts';
import { personalizeCard, revealCard } from '../shared/operations/cards/reveal-card.ts';
import { updateCardDetails } from '../shared/operations/cards/update-card.ts';
import { commandAbout, nameFrom } from './card-argument.ts';
import { cardView, withoutEmpty } from './card-views.ts';
import { type HostOptions, withHostOptions } from './host.ts';
import { type LabelOptions, labelChanges, withLabelOptions } from './label-options.ts';
import { type Perform, performOn } from './perform.ts';
import { labelled, type ReportOptions, report } from './report.ts';
import { readOneSecret } from './secret-input.ts';

interface Options extends HostOptions, ReportOptions, LabelOptions {
  readonly postalCode?: string;
  readonly street?: string;
}

const withAddressOptions = (command: Command) =>
  command
    .option('--postal-code <code>', 'of the billing address, for address verification')
    .option('--street <text>', 'of the billing address');

const addressOf = ({ postalCode, street }: Options) =>
  (postalCode ?? street) === undefined ? undefined : { postalCode, street };

async function printCard(options: Options, change: (perform: Perform) => Promise<ShownCard>): Promise<void> {
  const perform = performOn(options);
  const { id } = await change(perform);
  const view = cardView(await perform(showCard, { card: id }));
  await report(options, view, labelled(view));
}

/** The action of a command that changes the card that it names, and prints the card that results. */
const changing =
  <More>(change: (perform: Perform, card: string, options: Options & More) => Promise<ShownCard>) =>
  async (words: string[], options: Options & More) => {
    const card = await nameFrom(words);
    await printCard(options, (perform) => change(perform, card, options));
  };

const revealing =
  (read: (perform: Perform, card: string) => Promise<{ expiry: string }>) =>
  async (words: string[], options: Options) => {
    const data = await read(performOn(options), await nameFrom(words));
    const view = withoutEmpty({ ...data, expiry: monthOf(data.expiry) });
    await report(options, view, labelled(view));
  };

const plainChanges = [
  ['activate', activateCard, 'Let a physical card spend, once its holder has it'],
  ['freeze', freezeCard, 'Decline a card until it is unfrozen'],
  ['unfreeze', unfreezeCard, 'Lift a freeze. It lifts no loss and gives back no PIN tries'],
  ['unblock-pin', unblockPin, "Give back a card's tries at its PIN and its CVV2"],
  ['close', closeCard, 'End a card for good. Refunds and completions still reach its account'],
] as const;

type IssueOptions = Options & {
  product: string;
  account: string;
  type: NonNullable<Card['type']>;
  merchantId?: string;
};

function issue(options: IssueOptions): Promise<void> {
  const { product, account, type, merchantId, name, memo } = options;
  const order = { product, account, type, merchantId, name, memo, address: addressOf(options) };
  return printCard(options, (perform) => perform(issueCard, order));
}

/** The `cards` commands from issue to close. */
export function registerCardLife(cards: Command): void {
  const about = (name: string, description: string) => commandAbout(cards, name, 'card').description(description);

  withAddressOptions(withLabelOptions(withHostOptions(cards.command('issue'))))
    .description("Issue a card with a new number from its product's range")
    .requiredOption('--product <name>', 'a product of the configuration')
    .requiredOption('--account <id>', 'the account that it spends from')
    .addOption(
      new Option('--type <type>', 'a physical card starts inactive').choices(cardTypeSchema.options).default('virtual'),
    )
    .option('--merchant-id <id>', "for a merchant-locked card (default: its first sale's)")
    .option('--json', 'print the result as JSON')
    .action(issue);

  about('reveal', "Print a card's number, expiry and CVV2, and leave an audit record").action(
    revealing((perform, card) => perform(revealCard, { card })),
  );

  about('personalization', 'Print what a bureau needs to make a physical card, and leave an audit record').action(
    revealing(async (perform, card) => {
      const { sequence, ...data } = await perform(personalizeCard, { card });
      return { ...data, psn: sequence };
    }),
  );

  for (const [name, operation, description] of plainChanges) {
    about(name, description).action(changing((perform, card) => perform(operation, { card })));
  }

  about('report', 'Report a card lost or stolen')
    .addOption(
      new Option('--status <status>', 'which decides the response code')
        .choices(['lost', 'stolen'])
        .makeOptionMandatory(),
    )
    .action(
      changing<{ status: 'lost' | 'stolen' }>((perform, card, { status }) => perform(reportCard, { card, status })),
    );

  about('set-pin', "Set a card's PIN, read from a hidden prompt or from stdin")
    .option('--block', "read a PIN block in hex, under the key of the product's issuing.pinBlock")
    .action(
      changing<{ block?: boolean }>(async (perform, card, { block }) =>
        perform(
          setPin,
          block ? { card, pinBlock: await readOneSecret('PIN block') } : { card, pin: await readOneSecret('PIN') },
        ),
      ),
    );

  about('renew', 'Give a card a later expiry under the same number')
    .option('--expiry <month>', "YYYY-MM (default: the product's validity, counted from now)")
    .action(changing<{ expiry?: string }>((perform, card, { expiry }) => perform(renewCard, { card, expiry })));

  withAddressOptions(about('replace', 'End a card, and issue one with a new number that keeps its rules and velocity'))
    .option('--product <name>', "default: the old card's")
    .addOption(new Option('--type <type>', "default: the old card's").choices(['virtual', 'physical']))
    .action(
      changing<{ product?: string; type?: 'virtual' | 'physical' }>((perform, card, options) =>
        perform(replaceCard, { card, product: options.product, type: options.type, address: addressOf(options) }),
      ),
    );

  withAddressOptions(
    withLabelOptions(about('update', "Change a card's name, memo or address. An empty name or memo removes it")),
  ).action(
    changing((perform, card, options) =>
      perform(updateCardDetails, { card, ...labelChanges(options), address: addressOf(options) }),
    ),
  );
}
