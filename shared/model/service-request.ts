import * as z from 'zod';
import { bankingOrderSchema, memberClaimSchema } from './banking.ts';
import { cardReferenceSchema } from './card-request.ts';
import { currencyCodeSchema } from './currency.ts';
import { disputedSchema } from './dispute-step.ts';
import { message } from './message.ts';
import { moneySchema } from './money.ts';
import { outcomeSchema } from './outcome.ts';
import { terminalActionSchema } from './terminal.ts';

/** A terminal's logon, download or call home. */
export const terminalRequestSchema = message.extend({
  kind: z.literal('terminal'),
  action: terminalActionSchema,
  /** The length of session keys, where it is not that of the injected key. */
  keyBytes: z.int().optional(),
  serial: z.string().optional(),
  /** Narrows a download of billers to one. */
  payee: z.string().optional(),
  /** Narrows a download of rates to one card's, and asks for this amount in its currency. */
  quote: z.object({ pan: z.string(), amount: moneySchema }).optional(),
  /** How many lines of its report the terminal has already. */
  heldLines: z.int().min(0).optional(),
  /** It asks for the next block of its initialization, and not for the first. */
  continuesLoad: z.boolean().optional(),
  /** What the terminal says of itself. */
  details: z.record(z.string(), z.string()).default({}),
});
export type TerminalRequest = z.infer<typeof terminalRequestSchema>;

export const asksForKeys = ({ action }: TerminalRequest): boolean => action === 'logon' || action.endsWith('-key');

/** What a member asks of online banking that moves no money. */
export const bankingRequestSchema = message.extend({
  kind: z.literal('banking'),
  member: memberClaimSchema.optional(),
  order: bankingOrderSchema,
});
export type BankingRequest = z.infer<typeof bankingRequestSchema>;

export const networkRequestSchema = message.extend({
  kind: z.literal('network'),
  action: z.enum(['sign-on', 'sign-off', 'echo', 'cutover-complete']),
});

/** The peer sends a new working key, encrypted under the link's key exchange key or in a TR-31 block. */
export const keyChangeSchema = message.extend({
  kind: z.literal('key-change'),
  keys: z
    .array(
      z.object({
        purpose: z.enum(['pin', 'mac']),
        form: z.enum(['ecb', 'tr31']),
        /** Upper-case hex, or the text of the key block. */
        cryptogram: z.string(),
        checkValue: z.string().optional(),
        /** Which of two active keys it replaces. */
        index: z.int().optional(),
      }),
    )
    .min(1),
});
export type KeyChange = z.infer<typeof keyChangeSchema>;

/** The peer asks us to make new working keys, which the reply carries. */
export const keyRequestSchema = message.extend({
  kind: z.literal('key-request'),
  purposes: z.array(z.enum(['pin', 'mac'])).min(1),
  /** The reply has none. Those that the link uses follow in a key change of ours. */
  keysFollow: z.boolean().optional(),
  /** The peer may refuse that key change, so the keys are taken only once it has accepted. */
  awaitsAcceptance: z.boolean().optional(),
});
export type KeyRequest = z.infer<typeof keyRequestSchema>;

export const cardStatusSchema = z.enum(['active', 'blocked', 'lost', 'stolen']);
export type CardStatus = z.infer<typeof cardStatusSchema>;

export const fileUpdateSchema = message.extend({
  kind: z.literal('file-update'),
  pan: z.string(),
  /** The card's new status. An inquiry has neither this nor any other change. */
  status: cardStatusSchema.optional(),
  /** A card that is lost or stolen stays so. */
  keepsLoss: z.boolean().optional(),
  resetsPinTries: z.boolean().optional(),
  /** The parts of the card that change. With `currency`, an unknown card is added, with an empty account of its own. */
  record: cardReferenceSchema.omit({ pan: true }).extend({ currency: currencyCodeSchema.optional() }).optional(),
});
export type FileUpdate = z.infer<typeof fileUpdateSchema>;

/**
 * An administrative message. Unless a property below says otherwise, it is acknowledged and kept as an exception item.
 */
export const administrativeRequestSchema = message.extend({
  kind: z.literal('notice'),
  topic: z.string(),
  /** The card that it is about. The kept message is masked, so operators get the card's id. */
  pan: z.string().optional(),
  detail: z.string().optional(),
  /** It may be a step of a dispute about that card. If it is, it moves the dispute and raises no exception item. */
  disputed: disputedSchema.optional(),
  /** The `matchKey` of a message of ours that the peer could not take, and that we must stop repeating. */
  rejects: z.string().optional(),
  /**
   * It opens or closes the transfer of a batch, and either end may give the count. An incomplete batch raises an
   * exception item.
   */
  transfer: z.object({ edge: z.enum(['start', 'end']), id: z.string(), count: z.int().optional() }).optional(),
  /** The peer asks us to pause store and forward to it, or to resume. This raises no exception item. */
  pausesAdvices: z.boolean().optional(),
  /** The peer asks us to send that day's totals, in this currency at least. This raises no exception item. */
  wantsTotals: z.object({ day: z.enum(['open', 'ended']), currency: currencyCodeSchema.optional() }).optional(),
  /** The answer, where it is not an acknowledgement. */
  outcome: outcomeSchema.optional(),
});
export type AdministrativeRequest = z.infer<typeof administrativeRequestSchema>;
