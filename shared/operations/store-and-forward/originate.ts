import * as z from 'zod';
import { productOf } from '../../cards/card.ts';
import { panIn } from '../../cards/card-file/pan.ts';
import { cardRef } from '../../cards/card-items.ts';
import { postedByCard } from '../../ledger/card-spending.ts';
import { findCurrency } from '../../model/currency.ts';
import { formatMoney, type Money, parseMajor } from '../../model/money.ts';
import { cardStatusSchema } from '../../model/service-request.ts';
import type { Chargeback } from '../../model/settlement-request.ts';
import { directions, transactionTypeSchema } from '../../model/transaction-type.ts';
import { quoted } from '../../platform/csv/fault.ts';
import { invalid } from '../../platform/refusal.ts';
import { readItem } from '../../platform/table/item-kind.ts';
import {
  type Order,
  type Originated,
  originateAdvicesRequest,
  originateClaim,
  originateFileUpdate,
  originateKeyRequest,
  originateTotals,
  originateTotalsRequest,
} from '../../switch/originate.ts';
import { type SafPorts, safPorts } from '../../switch/ports.ts';
import { findDay } from '../ledger/business-days.ts';
import { findLinkInUse } from '../links/find-link.ts';
import { operation } from '../operation.ts';
import { describeSaf } from './backlog.ts';

const orderSchema = z.strictObject({
  link: z.string(),
  /** Makes the order idempotent: the same order under the same reference is stored once. */
  reference: z.string().optional(),
  /** Further values that the network asks for, by field number. */
  fields: z.record(z.string().regex(/^\d{1,3}$/), z.string()).optional(),
});

const claimSchema = orderSchema.extend({
  reference: z.string(),
  /** In major units. */
  amount: z.string(),
  currency: z.string(),
  reason: z.string().optional(),
});

/** Defines an operation that stores a message for a peer, to be forwarded until the peer acknowledges it. */
const originating = <Schema extends z.ZodType<z.infer<typeof orderSchema>>>(
  schema: Schema,
  store: (ports: SafPorts, order: Order, input: z.output<Schema>) => Promise<Originated & { warning?: string }>,
) =>
  operation(schema, async (ports, by, input) => {
    const { link, reference, fields: carried } = input;
    findLinkInUse(ports.config, link);
    const { saf, isNew, warning } = await store(safPorts(ports), { link, reference, carried, ...by }, input);
    return { ...describeSaf(saf), isNew, ...(warning && { warning }) };
  });

function currencyFrom(text: string) {
  const currency = findCurrency(text);
  if (!currency)
    throw invalid('invalid-currency', `${quoted(text)} is not an ISO 4217 currency`, { property: 'currency' });
  return currency;
}

function moneyFrom({ amount, currency }: z.infer<typeof claimSchema>): Money {
  const { code, exponent } = currencyFrom(currency);
  const minor = parseMajor(amount, exponent);
  if (minor && minor > 0n) return { minor, currency: code };
  const message = `expected more than zero, with at most ${exponent} decimals`;
  throw invalid('invalid-claim-amount', message, { property: 'amount' });
}

function panFrom(text: string): string {
  const pan = panIn(text);
  if (pan) return pan;
  throw invalid('invalid-pan', "expected the card's number: a peer does not know our ids", { property: 'pan' });
}

export const sendTotals = originating(
  orderSchema.extend({ currency: z.string(), day: z.string().optional() }),
  async (ports, order, { currency, day }) =>
    originateTotals(ports, order, await findDay(ports, order.link, day), currencyFrom(currency).code),
);

export const requestTotals = originating(
  orderSchema.extend({ final: z.boolean().default(false) }),
  (ports, order, { final }) => originateTotalsRequest(ports, order, final),
);

export const requestAdvices = originating(orderSchema, originateAdvicesRequest);

export const requestKey = originating(
  orderSchema.extend({ purpose: z.enum(['pin', 'mac']).default('pin') }),
  (ports, order, { purpose }) => originateKeyRequest(ports, order, purpose),
);

export const sendFileUpdate = originating(
  orderSchema.extend({ pan: z.string(), status: cardStatusSchema, asRequest: z.boolean().optional() }),
  (ports, order, { pan, status, asRequest }) =>
    originateFileUpdate(ports, { ...order, asRequest }, panFrom(pan), status),
);

/** The types of transaction that can be charged back. */
export const disputableTypes = transactionTypeSchema.options.filter((type) =>
  ['debit', 'credit'].includes(directions[type]),
);

/** It is only a warning: the transaction may be older than the host, or have gone another way. */
async function excessOf({ table, config, vault }: SafPorts, link: string, { pan, type, amount }: Charged) {
  const card = await readItem(table, cardRef((await vault()).cardId(pan)));
  if (!card || productOf(config, card).funding === 'external') return undefined;
  const posted = await postedByCard(table, card, link, type, amount);
  if (posted.minor >= amount.minor) return undefined;
  const what = directions[type] === 'credit' ? 'been credited' : 'spent';
  return `${formatMoney(amount)} is more than the ${formatMoney(posted)} that this card has lately ${what} on this link`;
}

type Charged = Pick<Chargeback, 'pan' | 'type' | 'amount'>;

export const sendChargeback = originating(
  claimSchema.extend({ pan: z.string(), type: z.enum(disputableTypes).default('purchase') }),
  async (ports, order, input) => {
    const charged = { pan: panFrom(input.pan), type: input.type, amount: moneyFrom(input) };
    const warning = await excessOf(ports, order.link, charged);
    const claim = { kind: 'chargeback', ...charged, reason: input.reason } as const;
    return { ...(await originateClaim(ports, order, claim)), warning };
  },
);

export const sendFeeCollection = originating(
  claimSchema.extend({
    owedTo: z.enum(['issuer', 'acquirer']).default('issuer'),
    kind: z.enum(['transaction', 'processing']).default('transaction'),
  }),
  (ports, order, input) => {
    const { minor, currency } = moneyFrom(input);
    const fees = [{ kind: input.kind, minor: input.owedTo === 'acquirer' ? minor : -minor }];
    return originateClaim(ports, order, { kind: 'fee-collection', currency, fees, reason: input.reason });
  },
);
