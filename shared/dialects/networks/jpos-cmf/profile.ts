import type { AmountPlace } from '../../engine/profile/mapping.ts';
import type { ProfileInput } from '../../engine/profile/profile.ts';
import type { Conditions, Reference } from '../../engine/profile/reference.ts';
import { isoAccountTypes } from '../iso87/account-types.ts';
import { functionCode, transactionType } from './card-messages.ts';
import { cmfCodeMeanings, cmfCodes } from './codes.ts';
import { fee } from './fees.ts';
import { identity } from './keys.ts';
import { cmfMessages } from './messages.ts';
import type { CmfSettings } from './settings.ts';
import { cmfTotals } from './totals.ts';

const moneyAt = (place: Reference): AmountPlace => ({
  value: `${place}.amount`,
  currency: `${place}.currency`,
  exponent: `${place}.exponent`,
});

const additionalAmount = (amountType: string): AmountPlace => ({
  ...moneyAt(`54[amountType=${amountType}]`),
  fills: { [`54[amountType=${amountType}].accountType`]: { from: '3.fromAccount', text: '00' } },
});

/** A flag of field 22 is set when its hex digit is one of eight. */
function flagsOf({ firstFlag }: CmfSettings, word: string) {
  return (...bits: number[]): Conditions =>
    bits.map((bit) => {
      const index = firstFlag === 'high' ? bit - 1 : (bit - 1) ^ 7;
      const position = (index >> 2) + 1;
      const set = [...'0123456789ABCDEF'].filter((_, digit) => digit & (8 >> (index & 3)));
      return { at: `22.${word}:${position}-${position}`, is: set };
    });
}

function pointOfService(settings: CmfSettings) {
  const [read, environment] = [flagsOf(settings, 'reading'), flagsOf(settings, 'environment')];
  return {
    entryModes: {
      cases: [
        { when: read(14), value: 'fallback' },
        { when: read(2, 5), value: 'contactless-stripe' },
        { when: read(2), value: 'contactless' },
        { when: read(6), value: 'chip' },
        { when: read(5), value: 'stripe' },
        { when: read(7), value: 'on-file' },
        { when: environment(5), value: 'e-commerce' },
        { when: environment(6), value: 'e-commerce' },
        { when: read(3), value: 'keyed' },
        { when: read(1), value: 'unknown' },
      ],
    },
    channels: {
      cases: [
        { when: [{ at: 26, is: ['6011'] }], value: 'atm' },
        { when: environment(7), value: 'recurring' },
        { when: environment(5), value: 'e-commerce' },
        { when: environment(6), value: 'e-commerce' },
        { when: environment(4), value: 'mail-or-phone' },
      ],
    },
  } satisfies Partial<ProfileInput>;
}

export function cmfProfile(settings: CmfSettings): ProfileInput {
  const timeField = settings.stanDigits === 6 ? 7 : 12;
  return {
    messages: cmfMessages(settings),
    unknownRequests: { mti: '^\\d\\d[0246]\\d$', echo: [21, 69] },
    places: {
      pan: 2,
      track2: 35,
      track1: 45,
      expiry: 14,
      sequence: 23,
      pinBlock: 52,
      networkReference: '21.trace',
      // Three digits, in a field of four.
      cvv2: '49.71.2:2-4',
      street: '49.71.3',
      postalCode: '49.71.4',
      chip: 55,
      stan: 11,
      rrn: 37,
      transmittedAt: 7,
      mcc: 26,
      merchantId: 42,
      terminalId: 41,
      merchantName: '43.71.2',
      country: ['43.71.7', 19],
      acquirerId: 32,
      fromAccount: 102,
      toAccount: 103,
      responseCode: 39,
      approvalCode: 38,
      businessDay: 28,
      reason: 25,
    },
    amounts: {
      transaction: moneyAt(4),
      settlement: moneyAt(5),
      billing: moneyAt(6),
      cashback: additionalAmount('40'),
      partial: { ...moneyAt(4), fills: { '30.transaction': { from: 4 }, '30.reconciliation': { from: 5 } } },
      partialSettlement: moneyAt(5),
      partialBilling: moneyAt(6),
      approved: moneyAt(4),
      approvedBilling: moneyAt(6),
      requested: moneyAt('30.transaction'),
      ledgerBalance: additionalAmount('01'),
      availableBalance: additionalAmount('02'),
    },
    fees: { transaction: fee('transaction', '00'), service: fee('processing', '07') },
    markers: {
      completion: functionCode('202'),
      incremental: functionCode('106', '107', '187'),
      replacement: functionCode('102', '103'),
      acceptsPartial: functionCode('181', '185'),
      partialReversal: functionCode('402'),
    },
    keys: { identity: [identity(timeField)], match: [{ parts: [11, 12] }] },
    keysHaveYear: timeField === 12,
    types: {
      cases: [{ when: [...functionCode('113'), ...transactionType('00')], value: 'verification' }],
      at: '3.transactionType',
      values: {
        '00': 'purchase',
        '01': 'cash',
        '09': 'cashback',
        11: 'cash',
        20: 'refund',
        30: 'balance',
        31: 'verification',
        33: 'verification',
        40: 'transfer',
      },
    },
    accountTypes: isoAccountTypes,
    ...pointOfService(settings),
    wallet: {
      provider: {
        cases: [
          { when: [{ at: '51.74.5', matches: '^(Apple|APPLE)' }], value: 'apple-pay' },
          { when: [{ at: '51.74.5', matches: '^(Google|GOOGLE)' }], value: 'google-pay' },
          { when: [{ at: '51.74.5', matches: '^(Samsung|SAMSUNG)' }], value: 'samsung-pay' },
        ],
      },
      providerId: ['51.74.2', '51.74.5'],
    },
    threeDSecure: {
      // The specification lists no codes for this status, so they are taken to be those of EMV 3-D Secure.
      status: { at: '34.73.20', values: { Y: 'authenticated', A: 'attempted', N: 'failed', R: 'failed', U: 'none' } },
      indicator: '34.73.20',
      value: '34.73.6',
    },
    addressMatches: {
      at: '49.72.2',
      values: { M: 'both', P: 'postal-code', A: 'street', N: 'neither', U: 'unavailable' },
    },
    echo: [7, 11, 12, 24, 32, 59, 68, 93, 94, 111],
    requestFills: { 7: { time: 'MMDDhhmmss' }, 12: { time: 'YYYYMMDDhhmmss' } },
    quotes: {
      '56.mti': { from: 'mti' },
      '56.stan': { from: 11 },
      '56.time': { from: timeField },
      '56.acquirer': { from: 32 },
    },
    // A verification has no amount, and so no currency.
    currency: 'XXX',
    businessDayPattern: 'YYYYMMDD',
    codes: cmfCodes,
    approvingCodes: [
      '0000',
      '0001',
      '0002',
      '0003',
      '0004',
      '0005',
      '0006',
      '0008',
      '0009',
      '0010',
      '0011',
      '0012',
      '0013',
      '0085',
    ],
    readCodes: {
      '0006': 'partly-approved',
      1011: 'unknown-card',
      1032: 'card-lost',
      1816: 'original-not-found',
      2001: 'card-expired',
      2006: 'pin-tries-exceeded',
      ...Object.fromEntries(
        ['3000', '4000', '6000', '7000', '8000', '9000', '9001'].map((code) => [code, 'acknowledged']),
      ),
      5000: 'in-balance',
      5002: 'out-of-balance',
      5004: 'out-of-balance',
      ...Object.fromEntries(['9106', '9107', '9110', '9111'].map((code) => [code, 'issuer-unavailable'])),
    },
    codeMeanings: cmfCodeMeanings,
    totals: cmfTotals,
  };
}
