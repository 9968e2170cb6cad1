import * as z from 'zod';
import { chargebackRouteSchema, disputeReasonSchema, dueStepSchema } from '../../shared/disputes/dispute.ts';
import { disputeStatusSchema, disputeStepSchema } from '../../shared/model/dispute-step.ts';
import { chargeBackDispute } from '../../shared/operations/disputes/charge-back.ts';
import {
  creditDispute,
  recordSecondPresentment,
  resolveDispute,
  withdrawDispute,
} from '../../shared/operations/disputes/dispute-steps.ts';
import { getDispute, listDisputes } from '../../shared/operations/disputes/list-disputes.ts';
import { openDispute } from '../../shared/operations/disputes/open-dispute.ts';
import type { ShownDispute } from '../../shared/operations/disputes/shown-dispute.ts';
import { safMessageSchema } from '../../shared/switch/store-and-forward/saf-message.ts';
import { route } from '../route.ts';
import {
  amountInput,
  minorText,
  moneyView,
  pageQuery,
  pageView,
  timeText,
  toMoneyView,
  toPageView,
  toTimeText,
} from '../schemas.ts';

const disputeView = z
  .object({
    id: z.string(),
    transactionId: z.string(),
    link: z.string(),
    cardId: z.string(),
    accountId: z.string(),
    status: disputeStatusSchema,
    reason: disputeReasonSchema,
    note: z.string().nullable(),
    amount: moneyView,
    creditedMinor: minorText,
    recoveredMinor: minorText,
    writtenOffMinor: minorText,
    chargeback: z
      .object({
        via: chargebackRouteSchema,
        reasonCode: z.string().optional(),
        reference: z.string(),
        messageId: z.string().optional(),
        fileNumber: z.int().optional(),
      })
      .nullable(),
    overdue: z.boolean(),
    deadlines: z.array(z.object({ step: dueStepSchema, at: timeText })),
    steps: z.array(z.object({ step: disputeStepSchema, at: timeText, by: z.string(), amountMinor: minorText })),
    createdAt: timeText,
  })
  .meta({ id: 'Dispute' });

const toDisputeView = (dispute: ShownDispute) => ({
  ...dispute,
  note: dispute.note ?? null,
  amount: toMoneyView(dispute.amount),
  creditedMinor: String(dispute.creditedMinor),
  recoveredMinor: String(dispute.recoveredMinor),
  writtenOffMinor: String(dispute.writtenOffMinor),
  chargeback: dispute.chargeback ?? null,
  deadlines: dispute.deadlines.map(({ step, atMs }) => ({ step, at: toTimeText(atMs) })),
  steps: dispute.steps.map(({ step, atMs, by, minor }) => ({
    step,
    at: toTimeText(atMs),
    by,
    amountMinor: String(minor),
  })),
  createdAt: toTimeText(dispute.openedAtMs),
});

const step = { method: 'post', access: 'admin', response: disputeView } as const;
const amountMinor = amountInput.optional();

export const disputeRoutes = [
  route({
    ...step,
    path: '/v1/disputes',
    summary: 'Open a dispute about a posted transaction',
    status: 201,
    body: openDispute.input.omit({ amount: true }).extend({ amountMinor }),
    run: async ({ body: { amountMinor: amount, ...body } }, perform) =>
      toDisputeView(await perform(openDispute, { ...body, amount })),
  }),
  route({
    method: 'get',
    path: '/v1/disputes',
    summary: 'List disputes',
    access: 'viewer',
    query: listDisputes.input.extend({ ...pageQuery, overdue: z.literal('true').optional() }),
    response: pageView(disputeView),
    run: async ({ query }, perform) =>
      toPageView(await perform(listDisputes, { ...query, overdue: query.overdue && true }), toDisputeView),
  }),
  route({
    method: 'get',
    path: '/v1/disputes/{id}',
    summary: "Show a dispute, and how far its chargeback's message is",
    access: 'viewer',
    response: z.object({ ...disputeView.shape, delivery: safMessageSchema.shape.state.nullable() }),
    async run({ params }, perform) {
      const dispute = await perform(getDispute, params);
      return { ...toDisputeView(dispute), delivery: dispute.delivery ?? null };
    },
  }),
  route({
    ...step,
    path: '/v1/disputes/{id}/provisional-credit',
    summary: 'Give the cardholder the disputed amount until the dispute is decided',
    run: async ({ params }, perform) => toDisputeView(await perform(creditDispute, params)),
  }),
  route({
    ...step,
    path: '/v1/disputes/{id}/chargeback',
    summary: 'Claim the disputed amount from the network',
    cardData: true,
    body: chargeBackDispute.input.omit({ id: true }),
    run: async ({ params, body }, perform) => toDisputeView(await perform(chargeBackDispute, { ...params, ...body })),
  }),
  route({
    ...step,
    path: '/v1/disputes/{id}/second-presentment',
    summary: 'Record a second presentment that the host was not told of',
    body: z.strictObject({ amountMinor }),
    run: async ({ params, body }, perform) =>
      toDisputeView(await perform(recordSecondPresentment, { ...params, amount: body.amountMinor })),
  }),
  route({
    ...step,
    path: '/v1/disputes/{id}/resolve',
    summary: 'Close a dispute as won or lost',
    body: resolveDispute.input.omit({ id: true }),
    run: async ({ params, body }, perform) => toDisputeView(await perform(resolveDispute, { ...params, ...body })),
  }),
  route({
    ...step,
    path: '/v1/disputes/{id}/withdraw',
    summary: "Take back a dispute's credit, and stop a chargeback that has not left",
    run: async ({ params }, perform) => toDisputeView(await perform(withdrawDispute, params)),
  }),
];
