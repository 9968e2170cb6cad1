import { asApiError } from '../../api/api-error.ts';
import { api, bodyOf, type ReplyOf } from '../../api/client.ts';
import type { Header } from '../../api/use-action.ts';

export type RuleSet = ReplyOf<'/v1/products/{name}/rules'>;

/** Whose rules they are. A product's id is its name. */
export type Owner = ReplyOf<'/v1/backtests/{id}'>['owner'];

export const rulesPath = ({ kind, id }: Owner) => `/rules/${kind}s/${encodeURIComponent(id)}`;

const bases = { product: '/v1/products/{name}', card: '/v1/cards/{id}', account: '/v1/accounts/{id}' } as const;
const backtestProperties = { product: 'product', card: 'cardId', account: 'accountId' } as const;

/** The three kinds of owner have the same routes. */
export function routesOf({ kind, id }: Owner) {
  const [base, params] = [bases[kind], { path: { id, name: id } }];
  return {
    own: () => api.GET(`${base}/rules`, { params }),
    set: (body: RuleSet) => api.PUT(`${base}/rules`, { params, body }),
    clear: () => api.DELETE(`${base}/rules`, { params }),
    /** Null if no draft runs in shadow. */
    draft: () =>
      bodyOf(api.GET(`${base}/rules/shadow`, { params })).catch((error) => {
        if (asApiError(error).code === 'draft-not-found') return null;
        throw error;
      }),
    shadow: (body: RuleSet) => api.PUT(`${base}/rules/shadow`, { params, body }),
    withdraw: () => api.DELETE(`${base}/rules/shadow`, { params }),
    promote: (header: Header) => api.POST(`${base}/rules/promote`, { params: { ...params, header } }),
    backtest: (ruleSet: RuleSet, from: string, header: Header) =>
      api.POST('/v1/backtests', { params: { header }, body: { [backtestProperties[kind]]: id, ruleSet, from } }),
  };
}
