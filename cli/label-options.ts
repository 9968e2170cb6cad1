import type { Command } from 'commander';

export interface LabelOptions {
  readonly name?: string;
  readonly memo?: string;
}

export const withLabelOptions = (command: Command): Command =>
  command.option('--name <text>', "the holder's name").option('--memo <text>', 'a note of your own');

/** Empty text removes a label. */
export const labelChanges = ({ name, memo }: LabelOptions) => ({
  name: name === '' ? null : name,
  memo: memo === '' ? null : memo,
});
