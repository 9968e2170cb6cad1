import type { Command } from 'commander';
import { messagesFromLog } from '../../shared/decoding/jpos-log.ts';
import { textOf } from '../../shared/decoding/pasted/forms.ts';
import type { Codec } from '../../shared/iso8583/codec.ts';
import type { IsoMessage } from '../../shared/iso8583/message.ts';
import { settingsFrom, wireDialectFrom, withSettingsOption } from '../dialect-option.ts';
import { messageFromJson, readInput } from '../message-input.ts';
import { type ReportOptions, report, say } from '../report.ts';

interface Options extends ReportOptions {
  dialect: string;
  settings?: string;
  file?: string;
}

/** Padding would turn an amount that was forgotten into an amount of zero. */
function emptyNumbers({ wire }: Codec, { fields }: IsoMessage): string[] {
  return Object.entries(fields).flatMap(([field, value]) => {
    const { type, prefix, pad } = wire.fields[Number(field)] ?? {};
    const getsZeros = prefix === undefined && (type === 'n' || type === 'x+n' || pad?.character === '0');
    return value === '' && getsZeros ? [`field ${field}: empty, so it is sent as zeros`] : [];
  });
}

async function encode({ dialect, settings, file, ...options }: Options): Promise<void> {
  const { codec, explain } = await wireDialectFrom(dialect, settingsFrom(settings));
  const text = textOf(await readInput(file === undefined ? ['-'] : [], file));
  const isLog = !text.trimStart().startsWith('{') && /<isomsg[\s>]/.test(text);
  const messages = isLog ? messagesFromLog(text, codec) : [messageFromJson(text, file ?? 'stdin')];
  if (messages.length === 0) throw new Error('the log has no whole <isomsg>');
  for (const [message, bytes] of messages.map((each) => [each, codec.pack(each)] as const)) {
    const faults = [...emptyNumbers(codec, message), ...explain(codec.unpack(bytes)).faults];
    for (const fault of faults) say('warning', fault);
    const hex = bytes.toString('hex').toUpperCase();
    await report(options, { hex }, hex);
  }
}

export function register(program: Command): void {
  withSettingsOption(program.command('encode'))
    .description('Read a message as JSON or as a jPOS log from stdin, and print it as hex')
    .requiredOption('--dialect <name|file>', 'one of `authline dialects`, a dialect file or a packager')
    .option('--file <path>', 'read the message from a file')
    .option('--json', 'print the result as JSON')
    .action(encode);
}
