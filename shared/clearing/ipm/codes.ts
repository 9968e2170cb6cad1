import type { Acceptor } from '../../model/acceptor.ts';
import type { TransactionType } from '../../model/transaction-type.ts';
import type { ClearingRecord } from '../record.ts';

type Meaning = Pick<ClearingRecord, 'kind' | 'isPartial'>;

/** By MTI and function code. Every 1740 is a fee. The writer takes the first that fits. */
export const meanings: Readonly<Record<string, Meaning>> = {
  '1240/200': { kind: 'presentment' },
  '1240/205': { kind: 'second-presentment' },
  '1240/282': { kind: 'second-presentment', isPartial: true },
  '1442/450': { kind: 'chargeback' },
  '1442/453': { kind: 'chargeback', isPartial: true },
  '1442/451': { kind: 'chargeback' },
  '1442/454': { kind: 'chargeback', isPartial: true },
  '1740/700': { kind: 'fee' },
};

export const [headerLabel, trailerLabel] = ['1644/697', '1644/695'];

/** Addenda and summaries. */
export const routineLabels = ['1644/696', '1644/680', '1644/685', '1644/688'];

/** By the start of DE 3. Of the others, those below 20 are debits and those below 30 credits. */
export const types: ReadonlyMap<string, TransactionType> = new Map([
  ['00', 'purchase'],
  ['01', 'cash'],
  ['09', 'cashback'],
  ['12', 'cash'],
  ['18', 'purchase'],
  ['19', 'debit-adjustment'],
  ['20', 'refund'],
  ['28', 'incoming-payment'],
  ['29', 'credit-adjustment'],
]);

/** By position 7 of DE 22. */
export const entryModes: Readonly<Record<string, Acceptor['entryMode']>> = {
  1: 'keyed',
  2: 'stripe',
  6: 'keyed',
  7: 'on-file',
  A: 'contactless-stripe',
  B: 'stripe',
  C: 'chip',
  F: 'chip',
  M: 'contactless',
  S: 'e-commerce',
};

/** In a fee of PDS 0146, the originator of a presentment is debited or credited, so the issuer earns or pays. */
export const [issuerEarns, issuerPays] = ['29', '19'];

export const morePresentments = '1403';

/** The fields that a chargeback repeats from its presentment, beside the PAN and the amounts. */
export const repeatedFields = [3, 12, 22, 23, 26, 31, 32, 33, 37, 38, 41, 42, 43, 63, 93, 94, 100, 105];
