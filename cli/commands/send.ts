import type { Command } from 'commander';
import type { Terminal } from '../../infra/test-terminal/terminal.ts';
import { cardKeysFor, demoKeyWarnings, readTestKeys } from '../../shared/demo/card-keys.ts';
import { type Exchange, exchangeOf } from '../../shared/demo/exchange.ts';
import type { Sale } from '../../shared/demo/sale.ts';
import { isSample, type SampleName, samples } from '../../shared/demo/sample-messages.ts';
import { sampleShop } from '../../shared/demo/shop.ts';
import { display, displayLines } from '../../shared/dialects/engine/display.ts';
import { findCurrency } from '../../shared/model/currency.ts';
import { parseMajor } from '../../shared/model/money.ts';
import { printable } from '../../shared/platform/printable.ts';
import { readStdin } from '../../shared/platform/read-bounded.ts';
import { parseCount } from '../count-option.ts';
import { nextAtc } from '../demo/atc.ts';
import { sampleCards, testCardOf } from '../demo/cards.ts';
import { neededWays, proofsOf, sendSample } from '../demo/samples.ts';
import { bytesFromHex, messageFromJson } from '../message-input.ts';
import { type ReportOptions, report, warn } from '../report.ts';
import { findTarget, type TerminalFlags, withTerminalOptions } from '../terminal-options.ts';

interface Options extends TerminalFlags, ReportOptions {
  readonly pan: string;
  readonly expiry: string;
  readonly amount: string;
  readonly currency: string;
  readonly mcc: string;
  readonly pin?: string;
  readonly cvn?: string;
  readonly atc?: number;
  readonly terminal: string;
  readonly merchant: string;
  readonly keys?: string;
  readonly unmask?: boolean;
}

type Target = Awaited<ReturnType<typeof findTarget>>;
type Run = (terminal: Terminal) => Promise<Exchange[]>;

const sampleNames = Object.keys(samples).join(', ');

function saleOf({ pan, expiry, mcc, pin, cvn, ...options }: Options): Sale {
  const currency = findCurrency(options.currency);
  if (!currency) throw new Error(`--currency: "${options.currency}" is not an ISO 4217 currency`);
  const minor = parseMajor(options.amount, currency.exponent);
  if (minor === undefined || minor < 0n)
    throw new Error(`--amount: expected an amount in ${currency.letters}, with at most ${currency.exponent} decimals`);
  if (!/^\d{8,19}$/.test(pan)) throw new Error('--pan: expected 8 to 19 digits');
  if (!/^\d\d(0[1-9]|1[0-2])$/.test(expiry)) throw new Error('--expiry: expected YYMM');
  if (pin !== undefined && !/^\d{4,12}$/.test(pin)) throw new Error('--pin: expected 4 to 12 digits');
  const card = testCardOf({ ...sampleCards.visa, pan, expiry });
  const shop = { terminalId: options.terminal, merchantId: options.merchant, acquirerId: sampleShop.acquirerId };
  return { card, amount: { minor, currency: currency.code }, mcc, pin, cvn, shop };
}

function prepareSample(name: SampleName, options: Options): (target: Target) => Run {
  const sale = saleOf(options);
  const given = options.keys === undefined ? {} : readTestKeys(options.keys);
  return (target) => {
    const { dialect } = target;
    neededWays(dialect, name, sale.pin);
    for (const text of demoKeyWarnings(proofsOf(dialect, name, sale), options.pan, target, given)) warn(text);
    const keys = cardKeysFor(options.pan, target, given);
    return (terminal) => sendSample(terminal, name, { ...sale, keys }, () => options.atc ?? nextAtc(options.data));
  };
}

/** Checks what is to be sent before anything connects. */
async function prepare(given: string, options: Options): Promise<(target: Target) => Run> {
  if (isSample(given)) return prepareSample(given, options);
  if (/^[a-z-]{2,}$/.test(given)) throw new Error(`no sample named "${given}"; there are ${sampleNames}`);
  const input = (given === '-' ? await readStdin() : given).trim();
  const message = input.startsWith('{') ? messageFromJson(input, 'the message') : bytesFromHex(input);
  return () => async (terminal) => {
    const { codec } = terminal.dialect;
    const bytes = Buffer.isBuffer(message) ? message : codec.pack(message);
    return [
      exchangeOf(terminal, codec.salvage(bytes).message ?? { mti: '', fields: {} }, await terminal.sendBytes(bytes)),
    ];
  };
}

async function send(given: string, options: Options): Promise<void> {
  const prepared = await prepare(given, options);
  const target = await findTarget(options);
  const { dialect } = target;
  const run = prepared(target);
  const terminal = await target.connect();
  const sent = await run(terminal).finally(() => terminal.close());
  const stranger = sent.find(({ outcome }) => outcome.result === 'unknown-terminal');
  const id = stranger && dialect.terminals.of(stranger.request).id;
  if (id) warn(`the host may not know the terminal ${id}: add it with \`authline terminals add\`, or give --terminal`);
  const exchanges = sent.map(({ request, reply, verdict, chip }) => ({
    request: display(dialect, request, options.unmask === true),
    reply: display(dialect, reply, options.unmask === true),
    verdict,
    chip,
  }));
  const blocks = exchanges.map(({ request, reply, verdict, chip }) =>
    [
      ...displayLines(dialect, request).map((line) => `> ${line}`),
      ...displayLines(dialect, reply).map((line) => `< ${line}`),
      chip ? `${verdict}; ${chip}` : verdict,
    ]
      .map(printable)
      .join('\n'),
  );
  await report(options, exchanges, blocks.join('\n\n'));
}

export function register(program: Command): void {
  withTerminalOptions(program.command('send'))
    .description('Send a message or a sample, and show the reply')
    .argument('<message>', `hex, the JSON of \`decode\`, - for either on stdin, or a sample: ${sampleNames}`)
    .option('--pan <digits>', "a sample's card; use test cards only", sampleCards.visa.pan)
    .option('--expiry <yymm>', "the card's expiry", sampleCards.visa.expiry)
    .option('--amount <amount>', 'in major units', '12.00')
    .option('--currency <code>', 'as USD or 840', 'USD')
    .option('--mcc <code>', "the merchant's category", '5411')
    .option('--pin <digits>', 'send this PIN')
    .option('--terminal <id>', "the terminal's id", sampleShop.terminalId)
    .option('--merchant <id>', "the merchant's id", sampleShop.merchantId)
    .option('--keys <file>', `clear test keys, as JSON with "pin", "cvv" and "cryptogram" (default: the demo's)`)
    .option(
      '--cvn <hex>',
      "the chip's cryptogram version (default: 12 for Visa, 14 for Mastercard, or the product's first)",
    )
    .option('--atc <n>', "the chip's transaction counter (default: the next one)", parseCount)
    .option('--json', 'print the exchanges as JSON')
    .option('--unmask', 'show card data')
    .action(send);
}
