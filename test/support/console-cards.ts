import { randomUUID } from 'node:crypto';
import { host, succeeded } from './console.ts';

/** A new card of the console's host, on an account of its own with 100.00. Its PIN is 1234. */
export async function newCard({ product = 'visa-debit', name = 'Travel budget' } = {}) {
  const post = (path, id, body?) => succeeded(host.client.POST(path, { params: { path: { id } }, body }));
  const { id: accountId } = await post('/v1/accounts', undefined, { currency: 'USD', name });
  await post('/v1/accounts/{id}/credits', accountId, { amountMinor: '10000', reference: randomUUID().slice(0, 8) });
  const card = await post('/v1/cards', undefined, { accountId, product, type: 'virtual', name });
  await post('/v1/cards/{id}/pin', card.id, { pin: '1234' });
  const { pan } = await post('/v1/cards/{id}/reveal', card.id);
  return { ...card, pan, expiryYymm: card.expiry.replace(/^20|-/g, '') };
}

/** Field 43. */
export const merchant = (name, city = 'BROOKLYN') => ({ 43: `${name.padEnd(25)}${city.padEnd(13)}US` });
