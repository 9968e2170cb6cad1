import type { Posting } from '../../../model/transaction-type.ts';
import type { MessageRuleInput } from '../../engine/profile/message-rule.ts';
import type { Conditions, Fills } from '../../engine/profile/reference.ts';
import { exchange } from '../iso87/messages.ts';
import { cancellation, cardKeys, reversed, trace } from './keys.ts';

export const functionCode = (...codes: string[]): Conditions => [{ at: 24, is: codes }];
export const withoutRepeat = (mti: string, title: string) => ({ ...exchange(mti, title), repeat: undefined });

export const cardEcho = [2, 3, 4, 5, 9, 15, 16, 32, 41, 42, 46, 49, 50];
const billingEcho = [6, 10, 51];
const essential = ['pan', 3, 4, 49];

const zero = { text: '0', ifAbsent: true };
export const cardFills: Fills = {
  ...Object.fromEntries([18, 19, 21, 32, 41, 42].map((field) => [field, zero])),
  15: { time: 'YYMMDD' },
  16: { time: 'MMDD' },
  53: { text: '0099000000' },
};
const saleFills: Fills = { ...cardFills, 14: zero, 22: { text: '002900009011' }, 43: { text: '-' } };

export const approvalFills: Fills = { 27: { text: '6' }, 38: { text: '000000', ifAbsent: true } };

function card(kind: 'authorization' | 'advice', posting: Posting) {
  const holds = posting === 'hold';
  return {
    // An 1120 posts nothing, so a completion sent as an 1120 only replaces the amount on hold.
    means: { kind, posting, follows: holds ? ['replacement', 'incremental'] : ['completion'] },
    keys: cardKeys(kind, posting),
    quotes: { 11: { from: 11 }, 37: { from: 37 } },
  } satisfies Partial<MessageRuleInput>;
}

const decided = (mti: string, title: string, posting: Posting): MessageRuleInput => ({
  ...withoutRepeat(mti, title),
  ...card('authorization', posting),
  required: [...essential, 22, 24, 32, 37, 53],
  echo: [...cardEcho, ...billingEcho, 62, 102, 103],
  requestFills: { ...saleFills, 24: { text: mti === '1100' ? '100' : '200' } },
  replyFills: approvalFills,
});

const advice = (mti: string, title: string, posting: Posting): MessageRuleInput => ({
  ...exchange(mti, title),
  ...card('advice', posting),
  required: essential,
  requestFills: { ...saleFills, 24: { text: mti === '1120' ? '100' : '200' }, 25: { text: '1004' }, 38: zero },
  ...(mti === '1120'
    ? { echo: [...cardEcho, 10, 38, 51, 102], replyFills: approvalFills }
    : { echo: [...cardEcho, 6, 10, 38, 60], replyFills: { 39: { from: 39, when: [{ at: 39, is: ['000'] }] } } }),
});

const repeatedFromOriginal = [3, 4, 5, 6, 9, 10, 11, 15, 16, 19, 21, 23, 32, 33, 37, 41, 42, 43, 49, 50, 51];

const reversal = (mti: string, title: string, refusable: boolean): MessageRuleInput => ({
  ...(refusable ? withoutRepeat(mti, title) : exchange(mti, title)),
  means: { kind: 'reversal', refusable, partial: 'stands' },
  markers: { endsSale: cancellation },
  keys: {
    // Field 11 stays the same through a transaction, so two of its reversals may differ in their amounts alone.
    identity: [{ parts: [...trace, 56, { at: 4, optional: true }, { at: 30, optional: true }] }],
    reverses: reversed,
  },
  required: ['pan', 56, { needs: 30, when: functionCode('402') }],
  codes: { success: '480', 'original-not-found': '480' },
  echo: [...cardEcho.filter((field) => field !== 9), 6, 38, 43, 51, 53],
  requestFills: { ...cardFills, 24: { text: '400' }, 25: { text: '4000' }, 39: { text: '000' } },
  replyFills: { 38: { text: '000000', ifAbsent: true }, 53: { text: '0099000000', ifAbsent: true } },
  quotes: Object.fromEntries(repeatedFromOriginal.map((field) => [field, { from: field }])),
});

const financialAdvice = advice('1220', 'Financial advice', 'post');
const estimated = { when: functionCode('101') };

export const cardMessages = {
  authorization: decided('1100', 'Authorization request', 'hold'),
  authorizationAdvice: advice('1120', 'Authorization advice', 'hold'),
  financial: decided('1200', 'Financial request', 'post'),
  financialPreAuthorization: { ...decided('1200', 'Pre-authorization request', 'hold'), ...estimated },
  financialAdvice,
  // It answers a chargeback, and moves that dispute. The cardholder is not debited by it.
  secondPresentment: {
    ...financialAdvice,
    title: 'Second presentment',
    when: functionCode('206'),
    means: { kind: 'notice', topic: 'second-presentment', dispute: 'second-presentment' },
  },
  financialPreAuthorizationAdvice: { ...advice('1220', 'Pre-authorization advice', 'hold'), ...estimated },
  reversal: reversal('1400', 'Reversal request', true),
  reversalAdvice: reversal('1420', 'Reversal advice', false),
} satisfies Record<string, MessageRuleInput>;
