import { expect } from 'vitest';
import { apiOf } from './api.ts';
import { keyedPipeline } from './keyed-pipeline.ts';
import { operatorOf } from './operations.ts';

/** A host in this process with its API, and an account that holds 100.00 USD. */
export async function issuingHost(settings = {}) {
  const host = await keyedPipeline(settings);
  const api = await apiOf(host);

  async function created(path, body?) {
    // Lists are ordered by the millisecond.
    host.clock.nowMs += 1;
    const reply = await api.post(path, body);
    expect(reply.status, reply.text).toBe(201);
    return reply.body;
  }

  async function openAccount(amountMinor?, currency = 'USD') {
    const { id } = await created('/v1/accounts', { currency });
    if (amountMinor) await created(`/v1/accounts/${id}/credits`, { amountMinor, reference: `opening ${id}` });
    return id;
  }

  const accountId = await openAccount('10000');
  const revealed = async (card) => ({ ...card, ...(await api.post(`/v1/cards/${card.id}/reveal`)).body });
  return {
    ...host,
    ...operatorOf(host),
    api,
    accountId,
    openAccount,
    /** Each gives the card with its `pan` and `cvv2`. */
    issue: async (order = {}) =>
      revealed(await created('/v1/cards', { product: 'visa-debit', type: 'virtual', accountId, ...order })),
    replace: async ({ id }, order?) => revealed(await created(`/v1/cards/${id}/replace`, order)),
    /** The HTTP status, with the card's status or else the problem's code. */
    async change({ id }, verb, body?) {
      const reply = await api.post(`/v1/cards/${id}/${verb}`, body);
      return `${reply.status} ${reply.body.code ?? reply.body.status}`;
    },
    shown: async ({ id }) => (await api.get(`/v1/cards/${id}`)).body,
    available: async (id = accountId) => (await api.get(`/v1/accounts/${id}`)).body.availableMinor,
  };
}
