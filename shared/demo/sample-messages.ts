import type { LinkDialect } from '../dialects/engine/link-dialect.ts';
import type { IsoMessage } from '../iso8583/message.ts';
import type { Credentials } from '../model/credentials.ts';
import { composeSample, type Exchange, type Stamp, type Unstamped } from './exchange.ts';
import { authorization, type Sale, samplePin, trackOf, type Variation } from './sale.ts';
import { sampleShop } from './shop.ts';

// Dialects say the same thing in different messages, so each sample lists its ways, the usual one first.

export interface Occasion {
  readonly dialect: LinkDialect;
  readonly sale: Sale;
  readonly stamp: Stamp;
  readonly chip?: Credentials['chip'];
}
export type Way<More = unknown> = (occasion: Occasion & More) => IsoMessage;
type After = { readonly first: Pick<Exchange, 'request' | 'outcome'> };

export interface Sample {
  readonly ways: readonly Way[];
  /** The ways to say a second message. */
  readonly next?: readonly Way<After>[];
  /** The second message is sent only if the first is approved. */
  readonly needsApproval?: boolean;
  readonly card?: 'keyed' | 'stripe' | 'chip';
}

const way =
  <More>(outgoing: (occasion: Occasion & More) => Unstamped): Way<More> =>
  (occasion) =>
    composeSample(occasion.dialect, outgoing(occasion), occasion.sale, occasion.stamp);

const asking = (request: Unstamped['request']): Way => way(() => ({ request }));

/** A dialect without financial messages authorizes, and leaves the posting to clearing. */
const cardWays = (
  vary: (occasion: Occasion) => Variation,
  postings: Variation['posting'][] = ['post', 'hold'],
): Way[] => postings.map((posting) => way((occasion) => authorization(occasion.sale, { posting, ...vary(occasion) })));

const purchase = cardWays(() => ({}));
const hold = cardWays(() => ({}), ['hold']);

const refundAdvice: Way = way(({ sale }) => ({
  request: { ...authorization(sale, { type: 'refund' }).request, kind: 'advice', reportsDecline: false },
}));

const memberBalance: Way = ({ dialect, sale: { card, amount, pin = samplePin }, stamp }) => {
  const { banking } = dialect.demo;
  if (!banking) throw new Error(`${dialect.name} has no members`);
  return banking.balanceInquiry({ pan: card.pan, currency: amount.currency, accessCode: pin, ...stamp });
};

const reversal = (refusable: boolean) =>
  way<After>(({ sale, first }) => ({
    request: { kind: 'reversal', refusable, pan: sale.card.pan, fees: [] },
    original: first.request,
  }));

const follows = { relation: 'completion', final: true } as const;

const completionAdvice = way<After>(({ sale, first: { request, outcome } }) => ({
  request: {
    ...authorization(sale).request,
    kind: 'advice',
    reportsDecline: false,
    approvalCode: outcome.approvalCode,
    trace: { rrn: outcome.rrn },
    follows,
  },
  original: request,
}));

/** It quotes the hold as the terminal has it on record, which is with the approval code. */
const completionRequest = way<After>(({ dialect, sale, first: { request, outcome } }) => {
  const place = dialect.checked.profile.places?.approvalCode;
  const approval = typeof place === 'number' && outcome.approvalCode ? { [place]: outcome.approvalCode } : {};
  const completing = authorization(sale);
  return {
    ...completing,
    request: { ...completing.request, follows },
    original: { ...request, fields: { ...request.fields, ...approval } },
  };
});

/** A sample keeps no count, so it states no figures, or zeros where the message must have them. */
const totals = (withZeros: boolean): Way =>
  way(({ dialect, sale: { amount, shop = sampleShop } }) => {
    const stated = Object.fromEntries(withZeros ? Object.keys(dialect.totals).map((name) => [name, 0n]) : []);
    const batch = { owner: shop.terminalId, close: 'if-balanced', number: '000001' } as const;
    const isOfBatch = Object.values(dialect.checked.profile.messages).some(
      ({ means, places }) => means.kind === 'totals' && places?.batchNumber,
    );
    return { request: { kind: 'totals', currency: amount.currency, stated, ...(isOfBatch && { batch }) } };
  });

export const samples = {
  echo: {
    ways: [asking({ kind: 'network', action: 'echo' }), asking({ kind: 'terminal', action: 'call-home', details: {} })],
  },
  'sign-on': {
    ways: [asking({ kind: 'network', action: 'sign-on' }), asking({ kind: 'terminal', action: 'logon', details: {} })],
  },
  purchase: { card: 'keyed', ways: purchase },
  swipe: {
    card: 'stripe',
    ways: cardWays(({ sale }) => ({ entryMode: 'stripe', credentials: { track2: trackOf(sale, 'cvv') } })),
  },
  chip: {
    card: 'chip',
    ways: cardWays(({ sale, chip }) => ({ entryMode: 'chip', credentials: { chip, track2: trackOf(sale, 'icvv') } })),
  },
  cash: { card: 'keyed', ways: cardWays(() => ({ type: 'cash' })) },
  hold: { card: 'keyed', ways: hold },
  refund: { card: 'keyed', ways: [...cardWays(() => ({ type: 'refund' })), refundAdvice] },
  balance: {
    card: 'keyed',
    ways: [
      ...cardWays(({ sale }) => ({ type: 'balance', amount: { ...sale.amount, minor: 0n } }), ['hold', 'post']),
      memberBalance,
    ],
  },
  repeat: { card: 'keyed', ways: purchase, next: [({ dialect, first }) => dialect.repeat(first.request)] },
  reversal: { card: 'keyed', ways: purchase, next: [reversal(false), reversal(true)] },
  completion: { card: 'keyed', ways: hold, next: [completionAdvice, completionRequest], needsApproval: true },
  totals: { ways: [totals(false), totals(true)] },
} satisfies Record<string, Sample>;

export type SampleName = keyof typeof samples;

export const isSample = (name: string): name is SampleName => Object.hasOwn(samples, name);

export function firstThatComposes<More>(ways: readonly Way<More>[], occasion: Parameters<Way<More>>[0]) {
  for (const way of ways) {
    try {
      return { way, request: way(occasion) };
    } catch {}
  }
  return undefined;
}
