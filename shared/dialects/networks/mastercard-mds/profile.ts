import type { TransactionType } from '../../../model/transaction-type.ts';
import type { ProfileInput } from '../../engine/profile/profile.ts';
import { isoAccountTypes } from '../iso87/account-types.ts';
import { iso87Profile } from '../iso87/profile.ts';
import { cardEcho, cardMessages } from './card-messages.ts';
import { mdsCodes } from './codes.ts';
import { linkMessages } from './link-messages.ts';
import type { MdsSettings } from './settings.ts';
import { mdsTotals } from './totals.ts';

const purchases = ['000000', '001000', '002000'];

/** The only processing codes that the switch has. */
const processingCodes: [TransactionType, string[]][] = [
  ['purchase', purchases],
  ['cash', ['010000', '011000', '012000', '013000']],
  ['refund', ['200000', '201000', '202000']],
  ['credit-adjustment', ['230000', '231000', '232000']],
  ['balance', ['300000', '301000', '302000', '303000']],
  ['transfer', ['401020', '402010', '403020']],
];

const purchase = { at: 3, is: purchases };
const cardholder = (...is: string[]) => [{ at: '61.cardholder', is }];

export const mdsProfile = (settings: MdsSettings): ProfileInput => ({
  messages: { ...cardMessages, ...linkMessages(settings) },
  unknownRequests: { mti: '^0[1-8][02][0-3]$', echo: [...cardEcho, 70] },
  places: {
    ...iso87Profile.places,
    merchantName: '43.name',
    country: ['43.region', '61.country'],
    holdDays: '61.holdDays',
    networkReference: '63.banknet',
  },
  amounts: {
    ...iso87Profile.amounts,
    transaction: { value: 4, currency: 49, exponent: settings.exponentInField33 ? '33:7-7' : undefined },
    // Field 6 is not used, so a foreign sale is billed as it is settled.
    billing: { value: 5, currency: 50, rate: 9 },
    partialBilling: { value: '95.settlementAmount' },
    approved: false,
    approvedBilling: false,
    requested: false,
  },
  // The access fee of field 28 is inside field 4 already.
  fees: { interchange: { kind: 'transaction', settlement: 29 }, switchFee: { kind: 'processing', settlement: 31 } },
  currency: 'USD',
  keys: {
    identity: [{ parts: ['mti', { at: '63.serial', optional: true }, 11, 7] }],
    match: iso87Profile.keys.match,
  },
  types: {
    cases: [
      { when: [purchase, { at: '61.status', is: ['6'] }], value: 'verification' },
      { when: [purchase, { at: '48.tags.82', is: ['51'] }], value: 'verification' },
      { when: [purchase, { at: '61.status', is: ['7'] }], value: 'cashback' },
      { when: [purchase, { at: '54[amountType=40].amount', matches: '[1-9]' }], value: 'cashback' },
    ],
    at: 3,
    values: Object.fromEntries(processingCodes.flatMap(([type, codes]) => codes.map((code) => [code, type]))),
  },
  accountTypes: isoAccountTypes,
  entryModes: {
    at: '22.panEntryMode',
    values: { '01': 'keyed', '05': 'chip', '06': 'keyed', 79: 'keyed', 80: 'fallback', 81: 'e-commerce', 90: 'stripe' },
    // Only the switch writes 02. It does so when it doubts an entry mode of 90.
    cases: [{ when: [{ at: '22.panEntryMode', is: ['02'] }], value: 'keyed' }],
  },
  unreliableTracks: ['02'],
  channels: {
    cases: [
      ...iso87Profile.channels.cases,
      { when: cardholder('5'), value: 'e-commerce' },
      { when: cardholder('4'), value: 'recurring' },
      { when: cardholder('2', '3'), value: 'mail-or-phone' },
    ],
  },
  requestFills: { 7: { time: 'MMDDhhmmss' }, 33: { text: settings.processorId } },
  quotes: iso87Profile.quotes,
  ...mdsCodes,
  // A stored advice that is sent again may be stamped anew, and has the reason "possible duplicate".
  changesInRepeat: [7, 60],
  totals: mdsTotals,
  totalsResults: { at: 66, values: { 1: 'in-balance', 2: 'out-of-balance', 9: 'totals-unavailable' } },
});
