import type { Command } from 'commander';
import { quoted } from '../shared/platform/csv/fault.ts';
import { readStdin } from '../shared/platform/read-bounded.ts';
import { withHostOptions } from './host.ts';

const namesOf = {
  card: "a card's number or id",
  account: "the account's id, or a card's number or id",
  transaction: "the transaction's id",
};

/**
 * A command about one card, account or transaction. An id may start with a hyphen, and commander's own complaint about spare
 * words would repeat a card number, so `nameFrom` sorts the words out.
 */
export const commandAbout = (parent: Command, name: string, subject: keyof typeof namesOf): Command =>
  withHostOptions(parent.command(name))
    .argument(`<${subject}...>`, `${namesOf[subject]}; - reads it from stdin`)
    .allowUnknownOption()
    .option('--json', 'print the result as JSON');

const cardIdLength = 24;

export async function nameFrom(words: readonly string[]): Promise<string> {
  const option = words.find((word) => /^-./.test(word) && (words.length > 1 || word.length !== cardIdLength));
  if (option) throw new Error(`unknown option: ${quoted(option)}`);
  const given = words.join(' ');
  const name = (given === '-' ? await readStdin() : given).trim();
  if (name === '') throw new Error('expected a number or an id, and got nothing');
  return name;
}
