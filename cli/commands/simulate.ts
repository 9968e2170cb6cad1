import { type Command, InvalidArgumentError } from 'commander';
import { panIn } from '../../shared/cards/card-file/pan.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { simulateFollowUp, simulateSale } from '../../shared/operations/simulate/simulate.ts';
import { commandAbout, nameFrom } from '../card-argument.ts';
import { type HostOptions, withHostOptions } from '../host.ts';
import { performOn } from '../perform.ts';
import { labelled, type ReportOptions, report } from '../report.ts';

type Options = HostOptions & ReportOptions;

function parseMinor(text: string): bigint {
  if (!/^[1-9]\d{0,11}$/.test(text)) throw new InvalidArgumentError('Expected minor units above zero, such as 1250.');
  return BigInt(text);
}

const show = (options: Options, value: ValueOf<typeof simulateSale>) =>
  report(options, value, labelled(Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined))));

export function register(program: Command): void {
  const simulate = program.command('simulate').description("Play a transaction through a demo host's own edge");

  for (const kind of ['purchase', 'hold', 'refund'] as const) {
    commandAbout(simulate, kind, 'card')
      .description(`Play a keyed ${kind}`)
      .requiredOption('--amount-minor <n>', 'in minor units, such as 1250', parseMinor)
      .option('--currency <code>', "as USD or 840 (default: the account's)")
      .option('--mcc <code>', "the merchant's category (default: 5411)")
      .action(async (words: string[], options: Options & { amountMinor: bigint; currency?: string; mcc?: string }) => {
        const [name, { amountMinor, currency, mcc }] = [await nameFrom(words), options];
        const card = panIn(name) ? { pan: panIn(name) } : { cardId: name };
        await show(options, await performOn(options)(simulateSale, { kind, ...card, amountMinor, currency, mcc }));
      });
  }

  const followUp = (name: string) =>
    withHostOptions(simulate.command(name))
      .argument('<transaction>', 'the id that the simulation gave')
      // An id may start with a hyphen.
      .allowUnknownOption()
      .option('--json', 'print the result as JSON');

  followUp('completion')
    .description('Complete a simulated hold')
    .option('--amount-minor <n>', "in minor units (default: the hold's)", parseMinor)
    .action(async (transactionId: string, options: Options & { amountMinor?: bigint }) => {
      const input = { kind: 'completion', transactionId, amountMinor: options.amountMinor } as const;
      await show(options, await performOn(options)(simulateFollowUp, input));
    });

  followUp('reversal')
    .description('Reverse a simulated transaction')
    .action(async (transactionId: string, options: Options) =>
      show(options, await performOn(options)(simulateFollowUp, { kind: 'reversal', transactionId })),
    );
}
