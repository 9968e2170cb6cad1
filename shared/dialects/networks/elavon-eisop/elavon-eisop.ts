import type { Codec } from '../../../iso8583/codec.ts';
import type { IsoMessage } from '../../../iso8583/message.ts';
import type { Dialect } from '../../engine/dialect.ts';
import type { ProfileInput } from '../../engine/profile/profile.ts';
import { panOfTrack } from './card-data.ts';
import { elavonCodeMeanings, elavonCodes, elavonReadCodes } from './codes.ts';
import { composeHook, repeatHook } from './compose-hook.ts';
import { elavonDemo } from './demo.ts';
import { elavonWire } from './fields.ts';
import { macInput } from './mac.ts';
import { byTrace, elavonMessages, terminalId, type } from './messages.ts';
import { readHook } from './read-hook.ts';
import { replyHook } from './reply-hook.ts';
import { type Settings, settingsSchema } from './settings.ts';
import { elavonTotals } from './totals.ts';

const inMessages = (...is: string[]) => [{ at: 'mti', is }];
const ofCards = ['1100', '1200', '1220'];

const profile = {
  messages: elavonMessages,
  terminals: { known: true, perMerchant: true, unchecked: { when: [{ at: '63.05', is: ['Y'] }], as: '00000000' } },
  unknownRequests: { mti: '^1[1-8][02][0-5]$' },
  places: {
    pan: 2,
    expiry: 14,
    track2: 35,
    pinBlock: 52,
    ksn: '63.01',
    cvv2: '63.02',
    postalCode: '63.09:1-9',
    street: '63.09:10-49',
    chip: 55,
    stan: 11,
    rrn: ['48.004', 37],
    transmittedAt: 12,
    acquirerId: 32,
    terminalId,
    merchantId: 42,
    merchantName: '43:1-22',
    country: '43:36-38',
    responseCode: 39,
    approvalCode: 38,
    faultyField: 38,
    totalsCurrency: 50,
    batchNumber: 29,
  },
  amounts: {
    transaction: { value: 4, currency: 49 },
    billing: { value: 6, currency: 51, rate: 10 },
    cashback: { value: '54[type=01].amount' },
    approved: { value: 4 },
    approvedBilling: { value: 6 },
    requested: { value: '54[type=02].amount' },
  },
  markers: {
    acceptsPartial: [
      { at: '63.08', is: ['Y'] },
      { at: '54[type=01].amount', matches: '^0*$' },
    ],
  },
  keys: { identity: byTrace, match: [{ parts: [11, 12] }] },
  types: { at: type },
  entryModes: {
    at: '22.inputMode',
    values: {
      1: 'keyed',
      2: 'stripe',
      3: 'contactless-stripe',
      4: 'contactless',
      5: 'chip',
      6: 'keyed',
      8: 'e-commerce',
      9: 'fallback',
      A: 'on-file',
      B: 'on-file',
    },
  },
  channels: {
    at: '22.cardholderPresent',
    values: { 2: 'mail-or-phone', 3: 'mail-or-phone', 4: 'recurring', 5: 'e-commerce' },
  },
  wallet: { provider: { at: '63.22:1-1', values: { V: 'visa-checkout', M: 'masterpass' } }, providerId: '63.22' },
  threeDSecure: {
    status: {
      cases: [
        { when: [{ at: '63.04', is: ['5'] }], value: 'authenticated' },
        { when: [{ at: '63.04', is: ['6'] }], value: 'attempted' },
        { when: [{ at: '63.04', is: ['7', '8'] }], value: 'none' },
      ],
      at: '63.23',
      values: { 0: 'none', 1: 'attempted', 2: 'authenticated' },
    },
    // The lower values of this tag are for mail orders and recurring payments.
    indicator: { at: '63.04', pattern: '^([5-8])$' },
    value: ['63.12', '63.13'],
  },
  addressMatches: {
    at: '63.10',
    values: { F: 'both', N: 'neither', U: 'unavailable' },
  },
  echo: [11, 12],
  requestFills: {
    12: { time: 'YYMMDDhhmmss' },
    22: { text: '000001000000', ifAbsent: true, when: inMessages(...ofCards, '1305') },
    28: { time: 'YYMMDD', when: inMessages(...ofCards, '1420', '1500') },
    29: { text: '001', ifAbsent: true, when: inMessages(...ofCards, '1420', '1500') },
    53: {
      text: '0203000000000000',
      when: [
        { at: 52, matches: '.' },
        { at: '63.01', is: [''] },
      ],
    },
    '60.01': { text: '2100EGTT', when: inMessages(...ofCards, '1420', '1305') },
  },
  codes: elavonCodes,
  approvingCodes: ['000', '001'],
  readCodes: elavonReadCodes,
  codeMeanings: elavonCodeMeanings,
  changesInRepeat: [11, 12, 24, 64],
  keysHaveYear: true,
  totals: elavonTotals,
} satisfies ProfileInput;

/** A length in bytes cannot tell the pad from a digit, but no card number starts with 0. */
function withoutPanPad(codec: Codec): Codec {
  function unpadded(message: IsoMessage): IsoMessage {
    const pan = message.fields[2];
    return pan?.startsWith('0') ? { ...message, fields: { ...message.fields, 2: pan.slice(1) } } : message;
  }
  return {
    ...codec,
    unpack: (bytes) => unpadded(codec.unpack(bytes)),
    salvage(bytes) {
      const salvaged = codec.salvage(bytes);
      return salvaged.message ? { ...salvaged, message: unpadded(salvaged.message) } : salvaged;
    },
  };
}

export const elavonEisop: Dialect<Settings> = {
  name: 'elavon-eisop',
  title: 'Elavon ISO 8583 protocol (EISOP) 2.1',
  demo: elavonDemo,
  settings: settingsSchema,
  data: ({ llvar }) => [{ wire: elavonWire(llvar), framing: { encoding: 'binary', lengthBytes: 2 }, profile }],
  hooks: (settings) => ({
    codec: settings.llvar.counts === 'bytes' ? withoutPanPad : undefined,
    request: readHook(settings),
    context: panOfTrack,
    reply: replyHook(settings),
    compose: composeHook,
    repeat: repeatHook,
    macInput: (message) => macInput(message, settings.macInput),
  }),
};
