import type { ProfileInput } from '../../engine/profile/profile.ts';
import { isoAccountTypes } from '../iso87/account-types.ts';
import { iso87Profile } from '../iso87/profile.ts';
import { billedAsSettled } from '../iso87/settled-amounts.ts';
import { amount, count, net, posted } from '../iso87/totals.ts';
import { approvingCodes, euronetCodeMeanings, euronetCodes } from './codes.ts';
import { extendedTag } from './extended.ts';
import { euronetKeys } from './keys.ts';
import { euronetMessages } from './messages.ts';

const { faultyField: _field, track1: _track, totalsCurrency: _currency, ...places } = iso87Profile.places;

const standing = (direction: 'debit' | 'credit') => [
  posted(direction, 'amount'),
  posted(direction, 'stoodAfter'),
  { ...posted(direction, 'stoodBefore'), subtract: true },
];
const debits = { debitAmount: amount(undefined, 'Debits', ...standing('debit')) };
const credits = { creditAmount: amount(undefined, 'Credits', ...standing('credit')) };

const debitTypes = [{ at: '3.transactionType', matches: '^(00|01|09|17|85)$' }];
const operation = (field: number, ...codes: string[]) => [
  { at: '3.transactionType', is: ['90'] },
  { at: extendedTag(field, '001'), is: codes },
];

/** `extended` is the first of fields 120 to 123 that the link uses for extended data. */
export const euronetProfile = (extended: number): ProfileInput => ({
  messages: euronetMessages,
  unknownRequests: { mti: '^0[1-8][02][01]$', echo: [2, 3, 4, 11, 12, 13, 32, 37, 49, 70] },
  places: {
    ...places,
    cvv2: ['124.CV2.value', '47.CV2.value'],
    newPinBlock: extendedTag(extended, '004'),
    merchantName: '43.location',
    country: [19, '43.country'],
    newDay: 15,
  },
  amounts: billedAsSettled,
  // No field marks a follow-up message, so every debit looks for a matching hold.
  markers: { completion: debitTypes, replacement: debitTypes },
  keys: euronetKeys,
  types: {
    cases: [
      { when: operation(extended, '07'), value: 'statement' },
      { when: operation(extended, '08'), value: 'pin-change' },
      { when: operation(extended, 'AV'), value: 'verification' },
    ],
    at: '3.transactionType',
    values: {
      '00': 'purchase',
      '01': 'cash',
      '09': 'cashback',
      17: 'cash',
      20: 'refund',
      21: 'deposit',
      26: 'deposit',
      27: 'deposit',
      31: 'balance',
      40: 'transfer',
      47: 'deposit',
      85: 'purchase',
      92: 'pin-change',
    },
  },
  accountTypes: isoAccountTypes,
  entryModes: {
    cases: [
      {
        when: [
          { at: 25, is: ['59', '52'] },
          { at: '22.panEntryMode', is: ['01'] },
        ],
        value: 'e-commerce',
      },
    ],
    at: '22.panEntryMode',
    values: {
      '01': 'keyed',
      '02': 'keyed',
      '05': 'chip',
      '07': 'contactless',
      80: 'fallback',
      90: 'stripe',
      91: 'contactless-stripe',
      95: 'chip',
    },
  },
  unreliableTracks: ['02', '95'],
  threeDSecure: {
    status: {
      cases: [
        { when: [{ at: '47.UCI', is: ['2'] }], value: 'authenticated' },
        {
          when: [
            { at: '47.UCI', is: ['0', '1'] },
            { at: '47.ECI', is: [''] },
          ],
          value: 'none',
        },
      ],
      at: '47.ECI',
      values: { '05': 'authenticated', '06': 'attempted', '07': 'none', '08': 'none', '09': 'none' },
    },
    indicator: ['47.ECI', '47.UCI'],
    value: '47.CAF',
  },
  channels: {
    cases: [
      { when: [{ at: 18, is: ['6011'] }], value: 'atm' },
      { when: [{ at: '3.transactionType', is: ['85'] }], value: 'recurring' },
      { when: [{ at: 25, is: ['07'] }], value: 'mail-or-phone' },
    ],
    at: 25,
    values: { '00': 'pos', '08': 'mail-or-phone', 52: 'e-commerce', 59: 'e-commerce' },
  },
  replyFills: { 7: { time: 'MMDDhhmmss' }, 15: { from: 15 } },
  requestFills: { 7: { time: 'MMDDhhmmss' } },
  quotes: {
    12: { from: 12 },
    13: { from: 13 },
    37: { from: 37 },
    41: { from: 41 },
    '90.mti': { from: 'mti' },
    '90.stan': { from: 11 },
    '90.date': { from: 13 },
    '90.time': { from: 12 },
    '90.acquirer': { from: 32 },
  },
  changesInRepeat: [7, 11, 15, 48, 64, 128],
  codes: euronetCodes,
  approvingCodes,
  readCodes: {
    ...iso87Profile.readCodes,
    '08': 'issuer-unavailable',
    '09': 'unknown-card',
    10: 'system-error',
    63: 'bad-cryptogram',
  },
  codeMeanings: euronetCodeMeanings,
  // No message has totals. These are the columns of the network's daily report.
  totals: {
    approvedCount: count(undefined, 'Approved', { measure: 'count', posting: 'post' }),
    deniedCount: count(undefined, 'Denied', { measure: 'declines' }),
    ...debits,
    ...credits,
    netAmount: amount(undefined, 'Net', ...net(credits, debits)),
  },
});
