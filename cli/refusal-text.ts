import { printable } from '../shared/platform/printable.ts';
import type { Refusal } from '../shared/platform/refusal.ts';

type Wording = (refusal: Refusal) => string;

const afterFlag: Wording = ({ property, message }) => `--${property}: ${message}`;
const withHint =
  (hint: string): Wording =>
  ({ message }) =>
    `${message}${hint}`;

/** Refusals name no command or flag. These are the codes for which naming one helps. */
const wordings: Readonly<Record<string, Wording>> = {
  'empty-span': () => '--until must be later than --since',
  'exception-item-not-found': () => 'there is no notice with that id',
  'in-suspense': withHint(': see `authline suspense`'),
  'invalid-claim-amount': afterFlag,
  'invalid-currency': afterFlag,
  'invalid-day': afterFlag,
  'key-exists': withHint(': use `keys rotate`'),
  'key-is-password': withHint(': use `keys set-password`'),
  'key-not-replaced': withHint(': add --replace to make this its next version'),
  'link-needed': ({ message }) => message.replace(':', ' with --link:'),
  'master-key-not-found': withHint(': add it with `authline keys import`'),
  'migration-pending': withHint(': run `authline migrate`'),
  'product-not-found': afterFlag,
  'put-data-parts': () => '--tag and --value go with put-data, and it needs both',
  'rules-owner-needed': () => 'say whose rules with --product, --card or --account',
  'saf-unsettled': withHint(': see `authline advices`'),
  'terminal-exists': withHint(': change it with `terminals import`'),
  'trace-number-needed': () => 'say which transaction with --rrn or --stan',
  'transaction-not-found': withHint('; --days searches further back'),
};

/** A refusal, with the message that the command line gives for it. */
export class CommandRefusal extends Error {
  readonly refusal: Refusal;

  constructor(refusal: Refusal) {
    super(printable(wordings[refusal.code]?.(refusal) ?? refusal.message));
    this.refusal = refusal;
  }
}

/** The bad rows of a file, if they are what the error is about. */
export const badRowsIn = (error: unknown) => (error instanceof CommandRefusal ? error.refusal.rows : undefined);
