import type { ProfileInput } from '../../engine/profile/profile.ts';
import { isoAccountTypes } from '../iso87/account-types.ts';
import { additionalAmount, iso87Profile } from '../iso87/profile.ts';
import { cardMessages, fisFees, requestEcho } from './card-messages.ts';
import { fisCodes } from './codes.ts';
import { linkMessages } from './link-messages.ts';
import { fisParticulars } from './particulars.ts';
import type { FisSettings } from './settings.ts';

const terminalType = (...is: string[]) => [{ at: '58:9-10', is }];
const presence = (...is: string[]) => [{ at: '58:4-4', is }];

export const fisProfile = (settings: FisSettings): ProfileInput => ({
  messages: { ...cardMessages, ...linkMessages(settings) },
  unknownRequests: { mti: '^\\d\\d[02468]\\d$', echo: requestEcho },
  places: {
    ...iso87Profile.places,
    pan: [2, 34],
    merchantName: [48, '43:1-23'],
    country: ['43:39-40', 19],
    cvv2: '123.TD.CV:3-6',
    newPinBlock: ['123.TD.NP', '123.NP'],
    postalCode: ['123.TD.AV:1-9', '123.AV:1-9', '123.TD.AE:1-9', '123.AE:1-9'],
    street: ['123.TD.AV:10-29', '123.AV:10-29', '123.TD.AE:10-29', '123.AE:10-29'],
    holdLife: 57,
    totalsCurrency: 50,
    password: 96,
    keyIndex: settings.dualKeys && '53.pin',
  },
  amounts: { ...iso87Profile.amounts, requested: additionalAmount('91') },
  fees: fisFees,
  // Field 4 leaves the fees out.
  chargeFees: true,
  creditRebates: true,
  markers: { acceptsPartial: [{ at: '63.7:3-3', is: ['1'] }] },
  keys: {
    identity: [{ parts: ['mti', 7, 11, { at: 70, optional: true }] }],
    match: [{ parts: [11, { at: 70, optional: true }] }],
  },
  types: {
    at: '3.transactionType',
    values: {
      '00': 'purchase',
      '01': 'cash',
      '06': 'cash',
      '09': 'cashback',
      10: 'purchase',
      11: 'cash',
      13: 'cash',
      18: 'purchase',
      19: 'cashback',
      20: 'refund',
      21: 'deposit',
      24: 'deposit',
      25: 'deposit',
      28: 'refund',
      29: 'deposit',
      31: 'balance',
      33: 'verification',
      39: 'balance',
      40: 'transfer',
      50: 'payment',
      54: 'payment',
      55: 'deposit',
      56: 'deposit',
      58: 'payment',
      90: 'pin-change',
    },
    // Code 30 is a separate case, so that the inquiries that we send use 31.
    cases: [{ when: [{ at: '3.transactionType', is: ['30'] }], value: 'balance' }],
  },
  accountTypes: isoAccountTypes,
  entryModes: {
    at: '22.panEntryMode',
    values: {
      '01': 'keyed',
      '05': 'chip',
      '06': 'keyed',
      '07': 'contactless',
      '09': 'e-commerce',
      80: 'fallback',
      81: 'on-file',
      82: 'on-file',
      90: 'stripe',
      91: 'contactless-stripe',
      95: 'chip',
    },
    cases: [
      { when: [{ at: '22.panEntryMode', is: ['02'] }], value: 'stripe' },
      { when: [{ at: '22.panEntryMode', is: ['79'] }], value: 'keyed' },
    ],
  },
  unreliableTracks: ['95'],
  channels: {
    cases: [
      { when: terminalType('02'), value: 'atm' },
      { when: [{ at: 18, is: ['6011'] }], value: 'atm' },
      { when: presence('4'), value: 'recurring' },
      { when: presence('2', '3'), value: 'mail-or-phone' },
      { when: terminalType('25'), value: 'e-commerce' },
      { when: terminalType('14', '11', '12', '13'), value: 'banking' },
      { when: [{ at: '58:8-8', is: ['3', '4', '5', '6', '7', 'A'] }], value: 'e-commerce' },
      { when: [{ at: '22.panEntryMode', is: ['09'] }], value: 'e-commerce' },
      { when: [{ at: 25, is: ['54', '55', '56', '57', '58', '60'] }], value: 'e-commerce' },
      { when: [{ at: 25, is: ['07', '08'] }], value: 'mail-or-phone' },
      { when: [{ at: 25, is: ['40'] }], value: 'recurring' },
    ],
  },
  ...fisParticulars,
  addressMatches: {
    at: '123.TD.AR',
    values: { Y: 'both', Z: 'postal-code', A: 'street', N: 'neither', U: 'unavailable' },
    cases: [
      { when: [{ at: '123.TD.AR', is: ['X'] }], value: 'both' },
      { when: [{ at: '123.TD.AR', is: ['W'] }], value: 'postal-code' },
    ],
  },
  requestFills: { 7: { time: 'MMDDhhmmss' } },
  replyFills: { 7: { time: 'MMDDhhmmss' } },
  ...fisCodes,
  // The switch stamps each copy anew, and field 63 has the time that is left.
  changesInRepeat: [7, 15, 53, 63, 64, 128],
  totals: iso87Profile.totals,
  totalsResults: iso87Profile.totalsResults,
});
