import { asApiError } from '../api/api-error.ts';
import { api, bodyOf, type Call } from '../api/client.ts';
import { mayHoldCardNumber } from '../format/card-number.ts';
import { accountPath, cardPath, transactionPath } from './places.ts';

async function pathIfFound(call: Call<{ id: string }>, pathOf: (id: string) => string): Promise<string | undefined> {
  try {
    return pathOf((await bodyOf(call)).id);
  } catch (error) {
    if ([400, 404].includes(asApiError(error).status)) return undefined;
    throw error;
  }
}

/** The view that a search leads to. What may be a card's number is sent only in a request's body. */
export async function find(typed: string): Promise<string | undefined> {
  const digits = typed.normalize('NFKC').replace(/[\s\p{Pd}]/gu, '');
  if (/^\d{12,19}$/.test(digits)) {
    const card = await pathIfFound(api.POST('/v1/cards/search', { body: { pan: digits } }), cardPath);
    if (card) return card;
  }
  if (mayHoldCardNumber(typed) || /^\.+$/.test(typed)) return undefined;
  if (/^\d{4}$/.test(typed)) {
    const { data } = await bodyOf(api.GET('/v1/cards', { params: { query: { lastFour: typed, limit: 2 } } }));
    if (data[0]) return data.length === 1 ? cardPath(data[0].id) : `/cards?lastFour=${typed}`;
  }
  const params = { path: { id: typed } };
  // A card comes before an account, since an imported card's own account has the card's id.
  const byId = await Promise.all([
    pathIfFound(api.GET('/v1/transactions/{id}', { params }), transactionPath),
    pathIfFound(api.GET('/v1/cards/{id}', { params }), cardPath),
    pathIfFound(api.GET('/v1/accounts/{id}', { params }), accountPath),
  ]);
  const found = byId.find(Boolean);
  if (found || typed.length > 12) return found;
  const { data } = await bodyOf(api.GET('/v1/transactions', { params: { query: { rrn: typed, limit: 2 } } }));
  if (!data[0]) return undefined;
  return data.length === 1 ? transactionPath(data[0].id) : `/transactions?${new URLSearchParams({ rrn: typed })}`;
}
