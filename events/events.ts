import * as z from 'zod';
import { isoMessageSchema } from '../shared/iso8583/message.ts';
import { refusedRequestSchema } from '../shared/ledger/refused-requests.ts';
import { authorizationSchema } from '../shared/model/card-request.ts';
import { credentialsSchema } from '../shared/model/credentials.ts';
import { outcomeSchema } from '../shared/model/outcome.ts';
import { plainOutcomeSchema } from '../shared/model/plain-outcome.ts';
import { fromReleasedNames } from '../shared/model/released-names.ts';
import { hostRequestSchema } from '../shared/model/request.ts';
import { resultSchema } from '../shared/model/result.ts';
import { networkRequestSchema } from '../shared/model/service-request.ts';
import { verdictsSchema } from '../shared/model/verdicts.ts';
import { replySecuritySchema } from './reply-security.ts';

/** One copy of a peer's message, as one edge task received it. Its id is the correlation id of every log line. */
export const attemptSchema = z.object({
  id: z.string(),
  link: z.string(),
  replyQueueUrl: z.string(),
  receivedAtMs: z.int(),
  /** Binds authorizations only. */
  deadlineAtMs: z.int(),
});
export type Attempt = z.infer<typeof attemptSchema>;

const queuedRequestSchema = z.preprocess(fromReleasedNames, hostRequestSchema);

const base = z.object({ attempt: attemptSchema });
const decoded = base.extend({
  context: isoMessageSchema,
  security: replySecuritySchema.optional(),
  /** A malformed frame on its way back to its sender. It has its secrets, so only queues of an hour may hold it. */
  returned: z.base64().optional(),
});

/** What a peer answered to a message of ours, and the dialect's key of that message. */
const responseSchema = z.object({ key: z.string().optional(), outcome: outcomeSchema });

/**
 * A message of ours on its way out. Its attempt names the link to write it on, the task that holds that link, and the
 * time after which it must not be written. A `connection` takes that connection's own sign-on or echo.
 */
const outgoing = base.extend({ connection: z.string().optional(), reportsUnsent: z.boolean().optional() });

/** Work for later, about a stored item. */
const timer = z.object({ id: z.string(), link: z.string(), delaySeconds: z.int().min(0).max(900).optional() });

/** The `id` of a drain that is about no item in particular. */
export const wholeLink = 'link';

export const eventSchema = z.discriminatedUnion('type', [
  /** Edge to decode: a message as it came, without its length prefix. */
  base.extend({ type: z.literal('frame'), frame: z.base64() }),

  /** Decode to crypto. The frame comes along on a link with a MAC, where even a `rejection` waits for its check. */
  decoded.extend({
    type: z.literal('verify'),
    request: queuedRequestSchema.optional(),
    rejection: outcomeSchema.optional(),
    response: responseSchema.optional(),
    credentials: credentialsSchema.optional(),
    frame: z.base64().optional(),
  }),

  /**
   * A terminal's or a member's request whose MAC and card have been checked, on its way to be admitted. A purchase goes
   * straight to the function that decides it, which admits it first.
   */
  decoded.extend({
    type: z.literal('admit'),
    request: queuedRequestSchema,
    verdicts: verdictsSchema.optional(),
    /** The card is another issuer's. The two properties below are then those of a `forward` event. */
    isRouted: z.boolean().optional(),
    credentials: credentialsSchema.optional(),
    refusal: resultSchema.optional(),
    /** The answer, unless admission has one of its own. */
    rejection: plainOutcomeSchema.optional(),
    /** The MAC could not be checked, since we hold no key for this terminal. The request is never acted on. */
    isUnauthenticated: z.boolean().optional(),
  }),
  /** To the function that owns the request's kind. */
  decoded.extend({ type: z.literal('request'), request: queuedRequestSchema, verdicts: verdictsSchema.optional() }),

  /** To respond. `reason` says why the dialect rejected the message. */
  decoded.extend({ type: z.literal('answer'), outcome: outcomeSchema, reason: z.string().optional() }),

  /** Respond to network, which keeps it for `trace`. */
  base.extend({ type: z.literal('refused'), refused: refusedRequestSchema }),

  /** Respond to edge. Without a frame, the dialect leaves this message unanswered. */
  base.extend({
    type: z.literal('reply'),
    frame: z.base64().optional(),
    /**
     * No stored decision backs this reply, so another delivery could still approve it. The edge first queues a time-out
     * reversal.
     */
    provisional: z.boolean(),
    businessDay: z.string().optional(),
  }),

  /** Edge to reversal: the peer was not, and will not be, told this attempt's decision. */
  base.extend({ type: z.literal('void'), identity: z.string() }),

  /** From reversal to the edge: the time-out reversal is committed. */
  base.extend({ type: z.literal('voided') }),

  /** To forward: a request for another issuer. Its PIN blocks are under that link's key, unless there is a `refusal`. */
  decoded.extend({
    type: z.literal('forward'),
    request: z.preprocess(fromReleasedNames, authorizationSchema),
    credentials: credentialsSchema.optional(),
    refusal: resultSchema.optional(),
  }),

  /** To forward, or to network if it is network management. Network hands it to keys if it answers `keyExchangeId`. */
  decoded.extend({ type: z.literal('response'), ...responseSchema.shape, keyExchangeId: z.string().optional() }),

  /** To respond, which MACs and packs it. */
  outgoing.extend({ type: z.literal('send'), message: isoMessageSchema }),

  /** Respond to edge. */
  outgoing.extend({ type: z.literal('outbound'), frame: z.base64(), key: z.string() }),

  /** Edge to forward: the frame could not be written, or the connection broke while it was. */
  base.extend({ type: z.literal('unsent'), key: z.string(), mayHaveLeft: z.boolean() }),

  /** Edge to network: a dialled connection needs this message. */
  base.extend({ type: z.literal('signal'), action: networkRequestSchema.shape.action, connection: z.string() }),

  /** Network to edge: the peer has answered it. */
  base.extend({ type: z.literal('signalled'), key: z.string(), accepted: z.boolean() }),

  /** To forward: the issuer's time is up. */
  timer.extend({ type: z.literal('time-out') }),

  /** To advice-retry: send this store-and-forward message, if it has so far been sent exactly `sends` times. */
  timer.extend({ type: z.literal('retry'), sends: z.int() }),

  /** To advice-retry: work off a backlog, the item `id` included. `roundAtMs` is a drain's own next round. */
  timer.extend({ type: z.literal('drain'), cameUpAtMs: z.int().optional(), roundAtMs: z.int().optional() }),

  /** To clearing: work on one lane of the file `id`. */
  timer.extend({ type: z.literal('clear'), lane: z.int() }),

  z.object({
    type: z.literal('tick'),
    job: z.enum([
      'expire-holds',
      'erase-pins',
      'time-outs',
      'send-owed',
      'member-orders',
      'webhooks',
      'jobs',
      'clearing',
    ]),
  }),
]);
export type PipelineEvent = z.infer<typeof eventSchema>;
export type EventOf<Type extends PipelineEvent['type']> = Extract<PipelineEvent, { type: Type }>;

export const delayOf = (event: PipelineEvent): number | undefined =>
  'delaySeconds' in event ? event.delaySeconds : undefined;
