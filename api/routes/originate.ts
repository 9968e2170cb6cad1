import * as z from 'zod';
import { formatMajor } from '../../shared/model/money.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import {
  requestAdvices,
  requestKey,
  requestTotals,
  sendChargeback,
  sendFeeCollection,
  sendFileUpdate,
  sendTotals,
} from '../../shared/operations/store-and-forward/originate.ts';
import { type Parsed, type Perform, route } from '../route.ts';
import { amountInput, currencyInput } from '../schemas.ts';
import { dayInput } from './business-days.ts';
import { storedMessageView, toStoredMessageView } from './store-and-forward.ts';

const originatedView = z
  .object({
    ...storedMessageView.shape,
    isNew: z.boolean().meta({ description: 'False if its reference was used before.' }),
    warning: z.string().optional().meta({ description: 'For a chargeback of more than its card has spent.' }),
  })
  .meta({ id: 'OriginatedMessage' });

/** A message is stored encrypted, so every one of these is served by `card-data`. */
const originating = <Name extends string, Body extends z.ZodType>(
  name: Name,
  summary: string,
  body: Body,
  store: (input: Parsed<Body>, link: string, perform: Perform) => Promise<ValueOf<typeof requestAdvices>>,
) =>
  route({
    method: 'post',
    path: `/v1/links/{link}/originate/${name}`,
    summary,
    access: 'admin',
    cardData: true,
    body,
    status: 201,
    response: originatedView,
    async run({ params, body: input }, perform) {
      const stored = await store(input, Object.values<string>(params).join(), perform);
      return { ...toStoredMessageView(stored), isNew: stored.isNew, warning: stored.warning };
    },
  });

const inMinorUnits = { amountMinor: amountInput, currency: currencyInput };

const inMajorUnits = <Claim extends { amountMinor: bigint; currency: string }>({ amountMinor, ...claim }: Claim) => ({
  ...claim,
  amount: formatMajor({ minor: amountMinor, currency: claim.currency }),
});

const onPath = { link: true } as const;

export const originateRoutes = [
  originating(
    'totals',
    'Send the peer our totals',
    sendTotals.input.omit(onPath).extend({ currency: currencyInput, day: dayInput }),
    (input, link, perform) => perform(sendTotals, { ...input, link }),
  ),
  originating(
    'totals-request',
    'Ask the peer for its totals',
    requestTotals.input.omit(onPath),
    (input, link, perform) => perform(requestTotals, { ...input, link }),
  ),
  originating(
    'advices-request',
    'Ask the peer for the advices that it holds',
    requestAdvices.input.omit(onPath),
    (input, link, perform) => perform(requestAdvices, { ...input, link }),
  ),
  originating(
    'key-request',
    'Ask the peer for a new working key',
    requestKey.input.omit(onPath),
    (input, link, perform) => perform(requestKey, { ...input, link }),
  ),
  originating(
    'file-update',
    "Tell the peer a card's status",
    sendFileUpdate.input.omit(onPath),
    (input, link, perform) => perform(sendFileUpdate, { ...input, link }),
  ),
  originating(
    'chargeback',
    'Send the peer a chargeback',
    sendChargeback.input.omit({ ...onPath, amount: true }).extend(inMinorUnits),
    (input, link, perform) => perform(sendChargeback, { ...inMajorUnits(input), link }),
  ),
  originating(
    'fee-collection',
    'Collect a fee from the peer, or pay it one',
    sendFeeCollection.input.omit({ ...onPath, amount: true }).extend(inMinorUnits),
    (input, link, perform) => perform(sendFeeCollection, { ...inMajorUnits(input), link }),
  ),
];
