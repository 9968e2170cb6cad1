import type { Posting } from '../../../model/transaction-type.ts';
import type { MessageRuleInput } from '../../engine/profile/message-rule.ts';
import type { Conditions, Fills } from '../../engine/profile/reference.ts';
import { exchange } from '../iso87/messages.ts';
import { namesPosting } from '../iso87/profile.ts';
import { approved, byAdvisedLifeCycle, byLifeCycle, byOriginalData, byPresentment, earlierHold } from './keys.ts';

export const functionCode = (...codes: string[]): Conditions => [{ at: 24, is: codes }];
export const transactionType = (...types: string[]): Conditions => [{ at: '3.transactionType', is: types }];

const cardEcho = [3, 4, 6, 15, 21, 37, 41, 42];
const essential = ['pan', 3, 7, 11, 12];
const amountUnlessInquiry = { needs: 4, when: [{ at: '3.transactionType', matches: '^[^3]' }] };

const acceptorFills: Fills = { 41: { text: '0' }, 42: { text: '0' } };
const copied = (...fields: number[]): Fills => Object.fromEntries(fields.map((field) => [field, { from: field }]));

function card(mti: string, title: string, kind: 'authorization' | 'advice', posting: Posting): MessageRuleInput {
  const holds = posting === 'hold';
  return {
    ...exchange(mti, title),
    means: { kind, posting, follows: holds ? ['incremental', 'replacement'] : ['completion'] },
    keys: {
      aliases: holds ? [byLifeCycle(posting), ...(kind === 'advice' ? [byAdvisedLifeCycle] : [])] : byPresentment(),
      approvedAs: holds && [approved],
      follows: earlierHold,
      standsInFor: kind === 'advice' && [{ ...byOriginalData, when: namesPosting('56.mti', '2') }],
    },
    required: [...essential, amountUnlessInquiry, ...(kind === 'authorization' ? [41, 42] : [])],
    echo: kind === 'advice' ? [...cardEcho, 38] : cardEcho,
    requestFills: {
      ...acceptorFills,
      3: { text: '000000', ifAbsent: true },
      24: { text: holds ? '100' : '200' },
      25: { text: kind === 'advice' ? '1000' : undefined },
    },
    quotes: { ...copied(21), 24: { text: holds ? undefined : '202' }, '30.transaction': { from: 4 } },
  };
}

/** Any financial advice completes the hold that it can name, whatever its function code. */
const presentment = (mti: string, title: string): MessageRuleInput => ({
  ...card(mti, title, 'advice', 'post'),
  markers: { completion: [{ at: [56, 38, '21.trace'], isNot: [''] }] },
});

const verification = (mti: string, title: string, kind: 'authorization' | 'advice'): MessageRuleInput => ({
  ...exchange(mti, title),
  means: { kind, posting: 'hold' },
  types: { at: 24, otherwise: 'verification' },
  required: ['pan', 7, 11, 12],
  echo: cardEcho,
});

const reversal = (mti: string, title: string): MessageRuleInput => ({
  ...exchange(mti, title),
  means: { kind: 'reversal', refusable: false, partial: 'undone' },
  keys: {
    // Function 400 undoes every authorization of the life cycle, whichever of them field 56 names.
    reverses: [byLifeCycle('hold', [...functionCode('400'), { at: '56.mti', matches: '^21' }]), byOriginalData],
  },
  required: [...essential, 56, { needs: 4, when: functionCode('402') }],
  echo: [...cardEcho, 56],
  // 401 undoes the one message that field 56 names.
  requestFills: { ...acceptorFills, 24: { text: '401' }, 25: { text: '4000' } },
  quotes: copied(3, 4, 5, 6, 21, 22, 26, 32, 37, 41, 42, 43),
});

const voidTypes = transactionType('02', '22');

const voidReversal = (mti: string): MessageRuleInput => ({
  ...reversal(mti, 'Reversal of a void'),
  when: voidTypes,
  means: { kind: 'reversal', refusable: false, revokes: true },
  keys: { reverses: [byOriginalData] },
});

/** The message that field 56 names may have been lost, and then entered again in the same life cycle. */
const unnamed: Conditions = [{ at: 56, is: [''] }];

const voiding = (mti: string, title: string, posting: Posting): MessageRuleInput => ({
  ...exchange(mti, title),
  when: voidTypes,
  means: { kind: 'reversal', refusable: true },
  keys: {
    reverses: [byOriginalData, ...(posting === 'hold' ? [byLifeCycle(posting, unnamed)] : byPresentment(unnamed))],
  },
  markers: { partialReversal: false },
  amounts: { partial: false },
  required: essential,
  echo: [...cardEcho, 56],
  requestFills: { ...acceptorFills, 3: { text: '020000' }, 24: { text: posting === 'hold' ? '100' : '200' } },
  quotes: copied(4, 21, 22, 32, 41, 42),
});

/** If two rules can express the same request, we send the first. */
export const cardMessages = {
  authorization: card('2100', 'Authorization request', 'authorization', 'hold'),
  authorizationAdvice: card('2120', 'Authorization advice', 'advice', 'hold'),
  authorizationNotification: card('2140', 'Authorization notification', 'advice', 'hold'),
  verification: verification('2104', 'Verification request', 'authorization'),
  verificationAdvice: verification('2124', 'Verification advice', 'advice'),
  verificationNotification: verification('2144', 'Verification notification', 'advice'),
  financial: card('2200', 'Financial request', 'authorization', 'post'),
  financialAdvice: presentment('2220', 'Financial advice'),
  financialNotification: presentment('2240', 'Financial notification'),
  financialVoid: voiding('2200', 'Void', 'post'),
  authorizationVoid: voiding('2100', 'Authorization void', 'hold'),
  reversal: reversal('2420', 'Reversal advice'),
  reversalNotification: reversal('2440', 'Reversal notification'),
  voidReversal: voidReversal('2420'),
  voidReversalNotification: voidReversal('2440'),
} satisfies Record<string, MessageRuleInput>;
