import * as z from 'zod';
import { resultSchema } from '../../shared/model/result.ts';
import { saleSchema, simulateFollowUp, simulateSale } from '../../shared/operations/simulate/simulate.ts';
import { route } from '../route.ts';
import { amountInput, currencyInput } from '../schemas.ts';

const simulated = {
  method: 'post',
  access: 'admin',
  cardData: true,
  response: z
    .object({
      transactionId: z.string(),
      result: resultSchema,
      responseCode: z.string().optional(),
      approvalCode: z.string().optional(),
    })
    .meta({ id: 'Simulated' }),
} as const;

const saleInput = saleSchema
  .omit({ kind: true })
  .extend({ amountMinor: amountInput, currency: currencyInput.optional() });

const saleRoute = <Kind extends z.output<typeof saleSchema>['kind']>(kind: Kind) =>
  route({
    ...simulated,
    path: `/v1/simulate/${kind}`,
    summary: `On a demo host, play a ${kind} by cardId or by pan`,
    body: saleInput,
    status: 201,
    run: ({ body }, perform) => perform(simulateSale, { kind, ...body }),
  });

export const simulateRoutes = [
  saleRoute('purchase'),
  saleRoute('hold'),
  saleRoute('refund'),
  route({
    ...simulated,
    path: '/v1/simulate/completion',
    summary: 'On a demo host, complete a simulated hold',
    body: z.strictObject({ transactionId: z.string(), amountMinor: amountInput.optional() }),
    run: ({ body }, perform) => perform(simulateFollowUp, { kind: 'completion', ...body }),
  }),
  route({
    ...simulated,
    path: '/v1/simulate/reversal',
    summary: 'On a demo host, reverse a simulated transaction',
    body: z.strictObject({ transactionId: z.string() }),
    run: ({ body }, perform) => perform(simulateFollowUp, { kind: 'reversal', ...body }),
  }),
];
