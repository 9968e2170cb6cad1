import * as z from 'zod';
import { timeZoneSchema } from '../../../platform/time-zone.ts';
import type { Dialect } from '../../engine/dialect.ts';
import type { ProfileInput } from '../../engine/profile/profile.ts';
import { isoAccountTypes } from '../iso87/account-types.ts';
import { iso87CodeMeanings, iso87Codes } from '../iso87/codes.ts';
import { additionalAmount, iso87Profile } from '../iso87/profile.ts';
import { amount, less } from '../iso87/totals.ts';
import { merchantTotals } from '../merchant-totals.ts';
import { nibssDemo } from './demo.ts';
import { nibssWire } from './fields.ts';
import { nibssHooks } from './hooks.ts';
import { nibssMessages, type } from './messages.ts';

const settings = z.strictObject({
  /** The time zone of the terminals' clocks. */
  timeZone: timeZoneSchema.default('Africa/Lagos'),
  statementLines: z.int().min(1).max(20).default(10),
});

const { faultyField: _, totalsCurrency: __, ...places } = iso87Profile.places;

const profile = {
  messages: nibssMessages,
  terminals: { known: true },
  unknownRequests: { mti: '^0[1-8][02][01]$', echo: [2, 3, 4, 7, 11, 12, 13, 32, 37, 41, 42, 49, 59] },
  places: { ...places, track1: false, ksn: '62.57', merchantName: '43.location', country: '43.country' },
  amounts: {
    transaction: { value: 4, currency: 49 },
    cashback: additionalAmount('40'),
    partial: { value: '95.amount' },
    ledgerBalance: additionalAmount('01'),
    availableBalance: additionalAmount('02'),
  },
  fees: {
    transaction: { kind: 'transaction', value: 28, actual: { value: '95.fee' } },
    processing: { kind: 'processing', value: 30 },
  },
  keys: { match: [{ parts: [41, 11, 13, 12] }] },
  types: { at: type },
  accountTypes: isoAccountTypes,
  entryModes: {
    // The CVV of a stripe may be checked, but one that was constructed by hand ends after its service code.
    cases: [
      {
        when: [
          { at: '22.panEntryMode', is: ['02'] },
          { at: 35, matches: '^\\d+[=D]\\d{0,7}$' },
        ],
        value: 'keyed',
      },
    ],
    at: '22.panEntryMode',
    values: {
      '01': 'keyed',
      '02': 'stripe',
      '05': 'chip',
      '07': 'contactless',
      90: 'stripe',
      91: 'contactless-stripe',
      95: 'chip',
    },
  },
  unreliableTracks: ['95'],
  threeDSecure: {
    status: { at: '123.terminalType', values: { 90: 'none', 91: 'none', 92: 'authenticated', 95: 'none' } },
    indicator: { at: '123.terminalType', pattern: '(9[0-6])' },
  },
  channels: {
    cases: [
      { when: [{ at: '123.terminalType', is: ['02'] }], value: 'atm' },
      { when: [{ at: '123.terminalType', is: ['90', '91', '92', '93', '94', '95', '96'] }], value: 'e-commerce' },
      { when: [{ at: '123.cardholderPresent', is: ['4'] }], value: 'recurring' },
    ],
    at: 25,
    values: { '08': 'mail-or-phone' },
  },
  requestFills: { 7: { time: 'MMDDhhmmss' } },
  codes: {
    ...iso87Codes,
    'unknown-card': '56',
    'unknown-account': '25',
    'unknown-payee': '25',
    'sold-out': '25',
    'wrong-amount': '13',
  },
  approvingCodes: iso87Profile.approvingCodes,
  readCodes: iso87Profile.readCodes,
  codeMeanings: {
    ...iso87CodeMeanings,
    77: 'Bank approval needed',
    78: 'Bank approval needed for a partial amount',
    98: 'Exceeds cash limit',
  },
  changesInRepeat: [7, 64, 128],
  totals: {
    ...merchantTotals,
    transactionFees: amount(
      undefined,
      'Transaction fees, amount',
      { measure: 'transactionFeeDebits' },
      less({ measure: 'transactionFeeCredits' }),
    ),
  },
} satisfies ProfileInput;

export const nibss: Dialect<z.infer<typeof settings>> = {
  name: 'nibss',
  title: 'NIBSS POS interface 1.11',
  demo: nibssDemo,
  settings,
  data: () => [{ wire: nibssWire, framing: { encoding: 'binary', lengthBytes: 2 }, profile }],
  hooks: nibssHooks,
};
