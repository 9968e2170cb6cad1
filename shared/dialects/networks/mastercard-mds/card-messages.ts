import type { KeyRecipe } from '../../engine/profile/mapping.ts';
import type { MessageRuleInput } from '../../engine/profile/message-rule.ts';
import type { Conditions } from '../../engine/profile/reference.ts';
import { acknowledgements } from './codes.ts';

type Kind = 'request' | 'advice' | 'approval';

const serial = '63.serial';
const reasonIs = (...is: string[]): Conditions => [{ at: '60.reason', is }];

// A request and its stand-in advice may share a serial number, so their keys include the kind of message.
const bySerial = (kind: Kind): KeyRecipe => ({ parts: [{ text: kind }, serial] });
const ownTrace = (kind: Kind): KeyRecipe => ({ parts: [{ text: kind }, 'pan', 11, 7, { at: 32, zeros: 11 }] });
const quotedTrace = (kind: Kind, when?: Conditions): KeyRecipe => ({
  when,
  parts: [{ text: kind }, 'pan', '90.stan', '90.transmittedAt', '90.acquirer'],
});
const byBanknet = (kind: Kind): KeyRecipe => ({
  when: [{ at: '63.banknet', matches: '[1-9A-Za-z]' }],
  parts: [{ text: `${kind} on Banknet` }, 'pan', '63.banknet'],
});
const heldInStandIn: KeyRecipe = { parts: [{ text: 'held in stand-in' }, 'pan', serial] };

const namesRequest = [{ at: '90.mti', is: ['0200'] }];
const requestNames = [bySerial('request'), quotedTrace('request', namesRequest)];

/** The switch decided in stand-in, in place of the request that field 90 names. */
const standsIn = reasonIs('200', '201', '202', '203');
/** A possible duplicate no longer has its original reason. This approval code marks a stand-in or its clearing. */
const stoodIn = [...reasonIs('250'), { at: 38, matches: '^STND' }];

/** The keys of a posted request. A refund may name the same request, so they include the transaction type. */
const postedAs = (trace: KeyRecipe): KeyRecipe[] =>
  [bySerial('request'), trace, byBanknet('request')].map(({ when, parts }) => ({
    when,
    parts: [{ text: 'posted' }, '3.transactionType', ...parts],
  }));

/** The switch's answer was lost on its way to the terminal, or its acknowledgement was. */
const undelivered = ['400', '401', '455'];
/** The acquirer completed the sale anyway, so the reversal of the lost answer must not reverse its approval. */
const wentAhead = ['280', '291', '293'];

const only = (conditions: Conditions, ...recipes: KeyRecipe[]) =>
  recipes.map(({ when = [], parts }) => ({ when: [...conditions, ...when], parts }));
const reasonIsNot = (isNot: string[]): Conditions => [{ at: '60.reason', isNot }];

/** Zeros in field 90 name nothing, and many sales may have them. */
const quotesTrace = [{ at: '90.stan', matches: '[1-9]' }];
const standInNames = [byBanknet('advice'), quotedTrace('advice', quotesTrace)];

const follows = [
  byBanknet('request'),
  quotedTrace('request', [...namesRequest, ...quotesTrace]),
  ...standInNames,
  { when: [{ at: 38, matches: '^(?!STND)' }], parts: [{ text: 'approved' }, 'pan', 38] },
  bySerial('request'),
  heldInStandIn,
];

const notStandIn = [{ at: '60.reason', matches: '^(?!20[0-3])' }];

/** An 0290 is never acknowledged and a reversal is not promised, so the advice itself replaces the request. */
const stoodInFor = only(standsIn, ...requestNames);
/** A clearing takes the place of whatever posted its sale: the request, or the stand-in advice. */
const restated = only(notStandIn, ...postedAs(quotedTrace('request', namesRequest)), ...standInNames);

const preAuthorizes = [{ at: '61.status', is: ['4'] }];
const changesAmount = { at: '95.amount', matches: '[1-9]' };

export const cardEcho = [2, 3, 4, 5, 7, 9, 11, 12, 13, 15, 16, 32, 33, 37, 41, 49, 50, 62, 63, 100, 127];

const cardMessage = {
  echo: cardEcho,
  // The switch decides the settlement day.
  replyFills: { 15: { from: 15 } },
};

const mandatory = [3, 4, 7, 11, 33, 49, 63, { needs: 50, when: [{ at: 5, isNot: [''] }] }];

function request(title: string, posting: 'hold' | 'post', when: Conditions): MessageRuleInput {
  const holds = posting === 'hold';
  return {
    ...cardMessage,
    title,
    mti: '0200',
    reply: '0210',
    when,
    means: { kind: 'authorization', posting },
    keys: {
      aliases: [
        bySerial('request'),
        ownTrace('request'),
        ...(holds ? [byBanknet('request')] : postedAs(ownTrace('request'))),
      ],
      approvedAs: holds && [{ parts: [{ text: 'approved' }, 'pan'] }],
    },
    required: [[2, 35], ...mandatory, 43, 61, { needs: 23, when: [{ at: '22.panEntryMode', is: ['05'] }] }],
  };
}

/** The switch makes up a track for a card that was keyed in, with no CVV and perhaps with a false expiry. */
const keyed = (rule: MessageRuleInput): MessageRuleInput => ({
  ...rule,
  title: `${rule.title}, keyed`,
  when: [...(rule.when ?? []), { at: '22.panEntryMode', is: ['01', '06', '79', '81'] }],
  places: { track2: false },
});

const advised = {
  ...cardMessage,
  places: { track2: false },
  codes: acknowledgements,
} satisfies Partial<MessageRuleInput>;

const standInAliases = [bySerial('advice'), ownTrace('advice'), quotedTrace('advice'), byBanknet('advice')];
const postingAliases = [
  ...only(reasonIsNot(wentAhead), bySerial('advice'), ownTrace('advice')),
  ...only(reasonIs(...wentAhead), bySerial('approval'), ownTrace('approval'), quotedTrace('approval')),
  ...only(standsIn, quotedTrace('advice'), byBanknet('advice')),
  quotedTrace('approval', stoodIn),
];

function advice(title: string, posting: 'hold' | 'post', when: Conditions): MessageRuleInput {
  const holds = posting === 'hold';
  return {
    ...advised,
    title,
    mti: '0220',
    reply: '0230',
    when,
    means: { kind: 'advice', posting, follows: holds ? [] : ['completion'] },
    // No reason code marks a clearing, so every advice except a stand-in looks for a hold.
    markers: { completion: notStandIn },
    keys: {
      identity: [{ parts: ['mti', 'pan', serial, 11] }],
      aliases: holds ? [...standInAliases, heldInStandIn] : postingAliases,
      follows,
      standsInFor: [...stoodInFor, ...(holds ? [] : restated)],
    },
    required: [2, ...mandatory, 43, 60, 61, 90],
    requestFills: { '60.reason': { text: '203' } },
  };
}

/** Only a clearing has an acquirer's reference. */
export const isNoClearing = { at: '63.acquirerReference', matches: '^0*$' };

/** A possible duplicate has lost its reason. It is a stand-in advice unless something in it shows a completion. */
function possibleStandIn(title: string, posting: 'hold' | 'post', when: Conditions): MessageRuleInput {
  const keepsAmount = { at: '95.amount', matches: '^0*$' };
  const rule = advice(title, posting, [...reasonIs('250'), isNoClearing, keepsAmount, ...when]);
  return {
    ...rule,
    keys: {
      ...rule.keys,
      aliases: [...standInAliases, quotedTrace('approval', stoodIn), ...(posting === 'hold' ? [heldInStandIn] : [])],
      follows: [heldInStandIn],
      standsInFor: only(stoodIn, ...requestNames),
    },
  };
}

const copiedIntoReversal = [3, 4, 5, 9, 12, 13, 15, 16, 32, 37, 41, 49, 50, 62, 63];

/** The acquirer reverses the answer that it received. After a stand-in, that is the advice. */
const reversal = (title: string, when: Conditions = []): MessageRuleInput => ({
  ...advised,
  title,
  mti: '0420',
  reply: '0430',
  when,
  means: { kind: 'reversal', refusable: false, partial: 'stands' },
  markers: { endsSale: reasonIsNot([...undelivered, '402']) },
  keys: {
    identity: [{ parts: ['mti', serial, 11, '60.reason'] }],
    reverses: [
      ...only(reasonIsNot(undelivered), bySerial('approval'), quotedTrace('approval')),
      quotedTrace('approval', [{ at: '90.mti', is: ['0220'] }]),
      bySerial('advice'),
      quotedTrace('advice'),
      ...requestNames,
    ],
  },
  required: [...mandatory, 60, 90, { needs: 95, when: reasonIs('251', '451') }],
  requestFills: { '60.reason': { text: '400' } },
  quotes: Object.fromEntries(copiedIntoReversal.map((field) => [field, { from: field }])),
});

const kept = (mti: string, reply: string, title: string, topic: string, when: Conditions = []): MessageRuleInput => ({
  ...advised,
  title,
  mti,
  reply,
  when,
  means: { kind: 'notice', topic },
  required: [7, 11, 60, 63],
});

/** It has a serial number of its own, and does not say whether it charges back, adjusts or presents again. */
const exceptionItem = (rule: MessageRuleInput): MessageRuleInput => ({
  ...rule,
  means: { kind: 'notice', topic: 'exception-item', dispute: 'next-step' },
  keys: { follows: [quotedTrace('advice', quotesTrace), quotedTrace('request', quotesTrace)] },
});

const timedOut = reversal('Reversal advice, after our time-out', reasonIs('402'));
const financial = request('Financial request', 'post', []);
const preAuthorization = request('Pre-authorization request', 'hold', preAuthorizes);

export const cardMessages = {
  financial,
  preAuthorization,
  keyedFinancial: keyed(financial),
  keyedPreAuthorization: keyed(preAuthorization),

  financialAdvice: advice('Financial advice', 'post', []),
  preAuthorizationAdvice: advice('Pre-authorization advice', 'hold', [
    ...preAuthorizes,
    { at: '60.reason', is: ['203', '200', '201', '202'] },
  ]),
  possibleStandIn: possibleStandIn('Possible duplicate of a stand-in', 'post', [{ at: 38, matches: '^STND' }]),
  possibleStandInHold: possibleStandIn('Possible duplicate of a pre-authorization', 'hold', [
    ...preAuthorizes,
    { at: 38, matches: '^(?:STND|$)' },
  ]),
  partialCompletion: {
    ...advice('Financial advice, for another amount', 'post', [
      changesAmount,
      { at: '60.reason', isNot: ['250', '251'] },
    ]),
    amounts: {
      transaction: { value: '95.amount', currency: 49 },
      settlement: { value: '95.settlementAmount', currency: 50 },
      billing: { value: '95.settlementAmount', currency: 50 },
    },
  },
  partialDispense: { ...reversal('Partial dispense advice', reasonIs('251')), mti: '0220', reply: '0230' },
  // Its original reason is lost. A partial dispense would return money and a completion would take it, so an operator
  // must decide.
  doubtfulAdvice: kept('0220', '0230', 'Possible duplicate, for another amount', 'possible-duplicate', [
    ...reasonIs('250'),
    changesAmount,
  ]),

  reversalAdvice: reversal('Reversal advice'),
  timeOutReversal: { ...timedOut, keys: { ...timedOut.keys, reverses: requestNames } },
  negativeAcknowledgement: {
    title: 'Negative acknowledgement',
    mti: '0290',
    means: { kind: 'reversal', refusable: false },
    places: { track2: false },
    amounts: { partial: false },
    keys: { identity: [{ parts: ['mti', serial] }], reverses: [bySerial('request')] },
    required: [63],
  },
  acknowledgement: { title: 'Acknowledgement', mti: '0280', means: { kind: 'notice', topic: 'confirmation' } },

  acquirerException: exceptionItem(kept('0420', '0430', 'Exception item', 'exception-item', reasonIs('490', '489'))),
  issuerException: exceptionItem(kept('0422', '0432', 'Issuer reversal advice', 'exception-item')),
} satisfies Record<string, MessageRuleInput>;
