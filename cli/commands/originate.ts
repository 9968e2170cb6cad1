import { type Command, Option } from 'commander';
import { type CardStatus, cardStatusSchema } from '../../shared/model/service-request.ts';
import type { TransactionType } from '../../shared/model/transaction-type.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import {
  disputableTypes,
  requestAdvices,
  requestKey,
  requestTotals,
  sendChargeback,
  sendFeeCollection,
  sendFileUpdate,
  sendTotals,
} from '../../shared/operations/store-and-forward/originate.ts';
import { withdrawClaim } from '../../shared/operations/store-and-forward/withdraw-claim.ts';
import { nameFrom } from '../card-argument.ts';
import { parseField } from '../field-option.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn } from '../perform.ts';
import { type ReportOptions, report, warn } from '../report.ts';

type Options = HostOptions & ReportOptions & { link: string; reference?: string; field?: Record<string, string> };
type Priced = Options & { reference: string; amount: string; currency: string; reason?: string };

const orderOf = ({ link, reference, field: fields }: Options) => ({ link, reference, fields });

function claimOf(options: Priced) {
  const { reference, amount, currency, reason } = options;
  return { ...orderOf(options), reference, amount, currency, reason };
}

async function show(options: Options, stored: Promise<ValueOf<typeof sendTotals>>): Promise<void> {
  const { id, link, state, trace, isNew, warning } = await stored;
  if (warning) warn(`${warning}; until it is sent, \`authline originate withdraw ${id}\` stops it`);
  const what = `${trace?.mti} with STAN ${trace?.stan} to ${link}, id ${id}`;
  await report(
    options,
    { id, link, ...trace, state, isNew, warning },
    isNew ? `Owed: ${what}` : `Already ${state}: ${what}`,
  );
}

const totals = (options: Options & { currency: string; day?: string }) =>
  show(options, performOn(options)(sendTotals, { ...orderOf(options), currency: options.currency, day: options.day }));

const totalsRequest = (options: Options & { final?: boolean }) =>
  show(options, performOn(options)(requestTotals, { ...orderOf(options), final: options.final }));

const advicesRequest = (options: Options) => show(options, performOn(options)(requestAdvices, orderOf(options)));

const keyRequest = (options: Options & { purpose: 'pin' | 'mac' }) =>
  show(options, performOn(options)(requestKey, { ...orderOf(options), purpose: options.purpose }));

async function fileUpdate(words: string[], options: Options & { status: CardStatus; request?: boolean }) {
  const input = { ...orderOf(options), status: options.status, asRequest: options.request };
  await show(options, performOn(options)(sendFileUpdate, { ...input, pan: await nameFrom(words) }));
}

async function chargeback(words: string[], options: Priced & { type: TransactionType }) {
  const input = { ...claimOf(options), type: options.type };
  await show(options, performOn(options)(sendChargeback, { ...input, pan: await nameFrom(words) }));
}

function feeCollection(options: Priced & { owedTo: 'issuer' | 'acquirer'; kind: 'transaction' | 'processing' }) {
  const input = { ...claimOf(options), owedTo: options.owedTo, kind: options.kind };
  return show(options, performOn(options)(sendFeeCollection, input));
}

export function register(program: Command): void {
  const originate = program
    .command('originate')
    .description('Send a peer a message by store and forward, which repeats it until it is acknowledged');
  const command = (name: string, description: string) =>
    withHostOptions(originate.command(name))
      .description(description)
      .requiredOption('--link <name>', 'the link of the peer')
      .option('--field <n=value>', 'a further field that the network asks for; may be given again', parseField)
      .option('--json', 'print the result as JSON');
  const aboutCard = (each: Command) =>
    each.argument('<card...>', "the card's number; - reads it from stdin").allowUnknownOption();
  const priced = (each: Command) =>
    each
      .requiredOption('--amount <amount>', 'in major units, such as 125.50')
      .requiredOption('--currency <code>', 'such as USD or 840')
      .requiredOption('--reference <text>', 'your name for it: giving it again changes nothing')
      .option('--reason <code>', "the network's reason code");
  const choice = (flags: string, description: string, values: readonly string[]) =>
    new Option(flags, description).choices(values);

  command('totals', "Send a business day's totals for the peer to compare")
    .requiredOption('--currency <code>', 'such as USD or 840')
    .option('--day <date>', 'as YYYY-MM-DD or MMDD (default: the open one)')
    .action(totals);
  command('totals-request', 'Ask the peer to send its totals')
    .option('--final', 'those that end the period, not those so far')
    .action(totalsRequest);
  command('advices-request', 'Ask the peer for the advices that it has stored').action(advicesRequest);
  command('key-request', 'Ask the peer for a new working key')
    .addOption(choice('--purpose <purpose>', 'which key', ['pin', 'mac']).default('pin'))
    .action(keyRequest);
  aboutCard(command('file-update', "Set a card's status in the peer's hot card file"))
    .addOption(choice('--status <status>', 'the new status', cardStatusSchema.options).makeOptionMandatory())
    .option('--request', 'as a request (0302), not an advice (0322)')
    .action(fileUpdate);
  priced(aboutCard(command('chargeback', 'Charge a transaction back to its acquirer')))
    .addOption(choice('--type <type>', 'the type of that transaction', disputableTypes).default('purchase'))
    .action(chargeback);
  priced(command('fee-collection', 'Collect or pay a fee'))
    .addOption(choice('--owed-to <side>', 'who gets it', ['issuer', 'acquirer']).default('issuer'))
    .addOption(choice('--kind <kind>', 'which totals count it', ['transaction', 'processing']).default('transaction'))
    .action(feeCollection);
  withHostOptions(originate.command('withdraw'))
    .description('Stop a chargeback or a fee collection that has not been sent yet')
    .argument('<id>', 'the id that its command printed')
    .allowUnknownOption()
    .option('--json', 'print the result as JSON')
    .action(async (id: string, options: HostOptions & ReportOptions) =>
      report(options, await performOn(options)(withdrawClaim, { id }), `Withdrawn: ${id}`),
    );
}
