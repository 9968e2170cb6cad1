import * as z from 'zod';
import { traceSchema } from '../../shared/model/message.ts';
import {
  type describeSaf,
  dismissSafMessage,
  listSafMessages,
  resendParkedSafMessages,
  resendSafMessage,
} from '../../shared/operations/store-and-forward/backlog.ts';
import { withdrawClaim } from '../../shared/operations/store-and-forward/withdraw-claim.ts';
import { openStates } from '../../shared/switch/store-and-forward/saf-items.ts';
import { safMessageSchema } from '../../shared/switch/store-and-forward/saf-message.ts';
import { route } from '../route.ts';
import { moneyView, pageQuery, pageView, timeText, toMoneyView, toPageView, toTimeText } from '../schemas.ts';

export const storedMessageView = z
  .object({
    id: z.string(),
    link: z.string(),
    topic: z.string(),
    state: safMessageSchema.shape.state,
    since: timeText,
    sends: z.int(),
    trace: traceSchema.optional(),
    amount: moneyView.optional(),
    transactionId: z.string().optional(),
    after: z.string().optional().meta({ description: 'The message for which it waits.' }),
    reason: z.string().optional().meta({ description: 'Why it is parked.' }),
  })
  .meta({ id: 'StoredMessage' });

export const toStoredMessageView = (saf: ReturnType<typeof describeSaf>) => ({
  ...saf,
  since: toTimeText(saf.sinceMs),
  amount: saf.amount && toMoneyView(saf.amount),
});

const resentView = z.object({ resent: z.array(z.string()) });

export const storeAndForwardRoutes = [
  route({
    method: 'get',
    path: '/v1/store-and-forward',
    summary: 'List the stored messages that no peer has acknowledged, by id',
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, link: z.string().optional(), state: z.enum(openStates).optional() }),
    response: pageView(storedMessageView),
    run: async ({ query }, perform) => toPageView(await perform(listSafMessages, query), toStoredMessageView),
  }),
  route({
    method: 'post',
    path: '/v1/store-and-forward/resend',
    summary: 'Resend the oldest parked messages',
    access: 'admin',
    body: z.strictObject({ link: z.string().optional(), limit: z.int().min(1).max(200).default(100) }),
    response: resentView,
    run: ({ body }, perform) => perform(resendParkedSafMessages, body),
  }),
  route({
    method: 'post',
    path: '/v1/store-and-forward/{id}/resend',
    summary: 'Send a stored message again now',
    access: 'admin',
    response: resentView,
    run: ({ params }, perform) => perform(resendSafMessage, params),
  }),
  route({
    method: 'post',
    path: '/v1/store-and-forward/{id}/dismiss',
    summary: 'Give up a parked message',
    access: 'admin',
    response: z.object({ dismissed: z.string() }),
    run: ({ params }, perform) => perform(dismissSafMessage, params),
  }),
  route({
    method: 'post',
    path: '/v1/store-and-forward/{id}/withdraw',
    summary: 'Stop an originated chargeback or fee collection that has not been sent',
    access: 'admin',
    response: z.object({ withdrawn: z.string() }),
    run: ({ params }, perform) => perform(withdrawClaim, params),
  }),
];
