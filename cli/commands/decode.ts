import { type Command, InvalidArgumentError, Option } from 'commander';
import { readingsOf } from '../../shared/decoding/attempts.ts';
import { candidatesOf, type FormName, formNames, textOf } from '../../shared/decoding/pasted/forms.ts';
import { causeOf } from '../../shared/platform/log/cause.ts';
import { faultIn, listFitting, type ShowOptions, showWhole } from '../decoding/results.ts';
import { settingsFrom, wireDialectFrom, withSettingsOption } from '../dialect-option.ts';
import { bytesFromHex, readInput } from '../message-input.ts';
import { print } from '../report.ts';

interface Options extends ShowOptions {
  dialect?: string;
  settings?: string;
  file?: string;
  as?: FormName;
  skip?: number;
}

function unlike(text: string, form: FormName | undefined): string {
  if (text.includes('<isomsg')) return '; this looks like a jPOS log, which `authline encode` reads';
  try {
    if (!form) bytesFromHex(text);
    return '';
  } catch (error) {
    return `; ${causeOf(error)}, and no other form of input gives an MTI`;
  }
}

async function decode(words: string[], options: Options): Promise<string> {
  if (options.settings !== undefined && !options.dialect) throw new Error('--settings needs --dialect');
  const bytes = await readInput(words, options.file);
  const input = {
    candidates: candidatesOf(bytes, options.as),
    skip: options.skip,
    unlike: unlike(textOf(bytes), options.as),
  };
  if (!options.dialect) return listFitting(input, options);
  const settings = settingsFrom(options.settings);
  const dialect = await wireDialectFrom(options.dialect, settings);
  const readings = readingsOf(dialect, input);
  if (readings.length === 0) throw await faultIn(dialect, settings, input, options);
  return showWhole(dialect, readings, options);
}

function wholeNumber(text: string): number {
  if (!/^\d{1,6}$/.test(text)) throw new InvalidArgumentError('expected a whole number');
  return Number(text);
}

export function register(program: Command): void {
  withSettingsOption(program.command('decode'))
    .description('Show a message field by field')
    .argument('[message...]', 'hex, text, a dump, a literal from source code or base64; a file; or - for stdin')
    .option(
      '--dialect <name|file>',
      'one of `authline dialects`, a dialect file or a packager; without it, say which fit',
    )
    .option('--file <path>', 'read the message from a file')
    .addOption(new Option('--as <form>', 'the form of the input (default: whichever fits)').choices(formNames))
    .option(
      '--skip <bytes>',
      'how many bytes stand before the message (default: a length prefix that fits)',
      wholeNumber,
    )
    .option('--reading <number>', 'which reading to show, where several fit', wholeNumber)
    .option('--json', 'print what `encode` reads')
    .option('--unmask', 'show card data')
    .action(async (words: string[], options: Options) => print(`${await decode(words, options)}\n`));
}
