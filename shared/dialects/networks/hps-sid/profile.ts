import type { Profile, ProfileInput } from '../../engine/profile/profile.ts';
import { isoAccountTypes } from '../iso87/account-types.ts';
import { additionalAmount } from '../iso87/profile.ts';
import { iso93Profile } from '../iso93/profile.ts';
import { iso93Totals } from '../iso93/totals.ts';
import { functionCode } from './card-messages.ts';
import { hpsCodeMeanings, hpsCodes } from './codes.ts';
import { completion, incremental, trace } from './keys.ts';
import { hpsMessages } from './messages.ts';
import { hpsParticulars } from './particulars.ts';
import type { HpsSettings } from './settings.ts';

const totalled = [74, 75, 76, 77, 80, 81, 83, 84, 86, 87, 88, 89, 105, 106, 107, 108];
const isFee = ({ measure }: { measure: string }) => measure.includes('Fee');

/** The 1993 totals that have a field in this dialect. There are no fee totals, so the net amount excludes fees. */
const totals: Profile['totals'] = {
  ...Object.fromEntries(Object.entries(iso93Totals).filter(([, { at }]) => totalled.includes(Number(at)))),
  netAmount: { ...iso93Totals.netAmount, terms: iso93Totals.netAmount.terms.filter((term) => !isFee(term)) },
};

const inputMode = (...modes: string[]) => [{ at: '22.inputMode', is: modes }];
const eCommerce = inputMode('9', 'S', 'T', 'U', 'V', 'R');
/** A link without a MAC key still sends the field. */
const macField = { 128: { text: '00' } };

export const hpsProfile = (settings: HpsSettings): ProfileInput => ({
  messages: hpsMessages(settings),
  unknownRequests: { mti: '^1[1-9][02][0-5]$', echo: [] },
  places: {
    ...iso93Profile.places,
    mcc: 18,
    merchantName: '43:1-38',
    country: 19,
    newPinBlock: '48.P16.block',
    cvv2: '48.P92',
    ksn: '48.P50',
    postalCode: '48.S21.postalCode',
    street: '48.S21.street',
    reason: 25,
    faultyField: false,
    businessDay: false,
  },
  amounts: {
    ...iso93Profile.amounts,
    partial: { value: '30.transaction' },
    partialSettlement: { value: '30.reconciliation' },
    partialBilling: false,
    requested: additionalAmount('57'),
  },
  fees: iso93Profile.fees,
  markers: {
    completion,
    replacement: functionCode('202'),
    incremental,
    acceptsPartial: [{ at: '48.P61:1-1', is: ['1'] }],
    // A request is local unless tag P95 names an international network.
    asksBalances: [
      { at: 'mti', is: ['1100'] },
      { at: '48.P95', isNot: ['01', '02', '04', '05', '06', '07'] },
    ],
    partialReversal: functionCode('402'),
  },
  keys: { identity: [{ parts: trace }], match: [{ parts: [11, 12] }] },
  types: {
    cases: [
      {
        when: [
          { at: '3.transactionType', is: ['91'] },
          { at: '48.P16.format', is: ['01'] },
        ],
        value: 'pin-change',
      },
      { when: [...functionCode('181', '182'), { at: 4, is: ['000000000000'] }], value: 'verification' },
    ],
    at: '3.transactionType',
    values: {
      '00': 'purchase',
      '01': 'cash',
      '02': 'debit-adjustment',
      '09': 'cashback',
      11: 'cash',
      17: 'cash',
      20: 'refund',
      22: 'credit-adjustment',
      28: 'deposit',
      31: 'balance',
      38: 'statement',
      40: 'transfer',
    },
  },
  accountTypes: isoAccountTypes,
  entryModes: {
    cases: [{ when: eCommerce, value: 'e-commerce' }],
    at: '22.inputMode',
    values: {
      1: 'keyed',
      2: 'stripe',
      5: 'chip',
      6: 'keyed',
      7: 'stripe',
      8: 'fallback',
      A: 'contactless-stripe',
      F: 'on-file',
      J: 'chip',
      M: 'contactless',
      P: 'on-file',
      W: 'stripe',
      X: 'on-file',
    },
  },
  channels: {
    ...iso93Profile.channels,
    cases: [
      { when: [{ at: 18, is: ['6011'] }], value: 'atm' },
      { when: [{ at: '48.P71', is: ['R'] }], value: 'recurring' },
      { when: eCommerce, value: 'e-commerce' },
    ],
  },
  ...hpsParticulars,
  addressMatches: {
    at: '48.P83',
    values: { X: 'both', Y: 'both', Z: 'postal-code', A: 'street', N: 'neither', U: 'unavailable' },
  },
  required: [7, 11, 12, 128],
  echo: [7, 11, 12, 33, 37],
  replyFills: macField,
  requestFills: {
    7: { time: 'YYMMDDhhmm' },
    12: { time: 'YYMMDDhhmmss' },
    33: { text: settings.memberId },
    37: { time: 'YYMMDDhhmmss', ifAbsent: true },
    ...macField,
  },
  quotes: iso93Profile.quotes,
  changesInRepeat: [7, 128],
  keysHaveYear: true,
  businessDayPattern: 'YYMMDD',
  codes: hpsCodes,
  approvingCodes: ['000', '001', '002', '003', '007'],
  readCodes: {
    100: 'refused-by-rule',
    111: 'unknown-card',
    119: 'refused-by-rule',
    201: 'card-expired',
    206: 'pin-tries-exceeded',
    911: 'issuer-unavailable',
    994: 'system-error',
    995: 'system-error',
  },
  codeMeanings: hpsCodeMeanings,
  totals,
});
