import type { ProfileInput } from '../../engine/profile/profile.ts';
import { isoAccountTypes } from '../iso87/account-types.ts';
import { iso87Profile } from '../iso87/profile.ts';
import { billedAsSettled } from '../iso87/settled-amounts.ts';
import { postBridgeCodeMeanings, postBridgeCodes } from './codes.ts';
import { otherStatements } from './inquiries.ts';
import { postBridgeKeys } from './keys.ts';
import { postBridgeMessages } from './messages.ts';
import { postBridgeTotals } from './totals.ts';

const onTheWeb = [{ at: '123.terminalType', is: ['90', '91', '92', '93', '94', '95', '96'] }];

const { faultyField: _, ...places } = iso87Profile.places;

export const postBridgeProfile: ProfileInput = {
  messages: postBridgeMessages,
  unknownRequests: { mti: '^[09][1-8][02][0-3]$', echo: [] },
  places: {
    ...places,
    chip: '127.25',
    holdLife: 57,
    cvv2: '127.10',
    ksn: '53:1-16',
    postalCode: '127.15:1-9',
    street: '127.15:10-',
    merchantName: '43.location',
    country: ['43.country', '127.13.country'],
  },
  amounts: { ...billedAsSettled, approved: { value: 4 }, approvedBilling: billedAsSettled.billing },
  fees: {
    transaction: {
      kind: 'transaction',
      value: 28,
      settlement: 29,
      actual: { value: '95.fee', settlement: '95.settlementFee' },
    },
    processing: iso87Profile.fees.processing,
  },
  markers: {
    acceptsPartial: [{ at: 25, is: ['41'] }],
    completion: [
      { at: ['90.mti', '127.11'], isNot: [''] },
      { at: '90.mti', matches: '^(01|$)' },
      { at: '3.transactionType', isNot: ['02', '22'] },
    ],
  },
  keys: postBridgeKeys,
  types: {
    at: '3.transactionType',
    values: {
      '00': 'purchase',
      '01': 'cash',
      '09': 'cashback',
      10: 'purchase',
      11: 'purchase',
      12: 'purchase',
      20: 'refund',
      21: 'deposit',
      24: 'deposit',
      25: 'deposit',
      30: 'balance',
      31: 'balance',
      37: 'verification',
      38: 'statement',
      40: 'transfer',
      50: 'payment',
      53: 'incoming-payment',
      54: 'account-payment',
    },
    cases: [{ when: otherStatements, value: 'statement' }],
  },
  accountTypes: isoAccountTypes,
  entryModes: {
    cases: [{ when: onTheWeb, value: 'e-commerce' }],
    at: '22.panEntryMode',
    values: {
      '00': 'unknown',
      '01': 'keyed',
      '02': 'keyed',
      '05': 'chip',
      '07': 'contactless',
      90: 'stripe',
      91: 'contactless-stripe',
      95: 'chip',
    },
  },
  unreliableTracks: ['02', '95'],
  channels: {
    cases: [
      { when: [{ at: '123.terminalType', is: ['02'] }], value: 'atm' },
      { when: onTheWeb, value: 'e-commerce' },
      { when: [{ at: 25, is: ['08'] }], value: 'mail-or-phone' },
    ],
    at: '123.cardholderPresence',
    values: { 2: 'mail-or-phone', 3: 'mail-or-phone', 4: 'recurring', 5: 'e-commerce' },
  },
  echo: [7, 11, 12, 13, 37, 41, 59],
  requestFills: { 7: { time: 'MMDDhhmmss' }, 12: { time: 'hhmmss' }, 13: { time: 'MMDD' } },
  quotes: iso87Profile.quotes,
  mac: { field: 128, covers: [2, 3, 4, 7, 11, 39, 41, 49, 59, 90, 95] },
  changesInRepeat: [7, 59, 128],
  codes: postBridgeCodes,
  approvingCodes: ['00', '08', '10', '11', '16'],
  readCodes: { ...iso87Profile.readCodes, 30: 'format-error', 63: 'bad-cryptogram', D1: 'bad-mac' },
  codeMeanings: postBridgeCodeMeanings,
  threeDSecure: {
    status: { at: '127.32.indicator', values: { 0: 'none', 1: 'none', 2: 'authenticated' } },
    indicator: '127.32.indicator',
    value: ['127.29.cavv', '127.32.data'],
    verification: {
      at: '127.30',
      values: { 0: 'failed', 1: 'failed', 2: 'passed', 3: 'not-checked', 4: 'not-checked' },
    },
  },
  addressMatches: {
    at: '127.16',
    values: { Y: 'both', Z: 'postal-code', A: 'street', N: 'neither', U: 'unavailable' },
  },
  totals: postBridgeTotals,
  totalsResults: iso87Profile.totalsResults,
};
