import * as z from 'zod';
import { allows, roleSchema } from '../../shared/access/roles.ts';
import {
  createApiKey,
  listApiKeys,
  revokeApiKey,
  type ShownApiKey,
} from '../../shared/operations/api-keys/api-keys.ts';
import { forbidden } from '../../shared/platform/refusal.ts';
import { route } from '../route.ts';
import { pageQuery, pageView, timeText, toPageView, toTimeText } from '../schemas.ts';

const apiKeyView = z
  .object({
    id: z.string(),
    name: z.string(),
    role: roleSchema,
    reveal: z.boolean(),
    createdAt: timeText,
    createdBy: z.string(),
    revokedAt: timeText.nullable(),
  })
  .meta({ id: 'ApiKey' });

const toApiKeyView = ({ id, name, role, reveal, createdBy, createdAtMs, revokedAtMs }: ShownApiKey) => ({
  id,
  name,
  role,
  reveal,
  createdAt: toTimeText(createdAtMs),
  createdBy,
  revokedAt: revokedAtMs === undefined ? null : toTimeText(revokedAtMs),
});

// A key can open the way to card data, so only `card-data` may write one.
export const apiKeyRoutes = [
  route({
    method: 'get',
    path: '/v1/me',
    summary: 'Show the key that makes this request',
    access: 'viewer',
    response: apiKeyView,
    run: async ({ caller }) => toApiKeyView(caller),
  }),
  route({
    method: 'get',
    path: '/v1/api-keys',
    summary: 'List the API keys',
    access: 'admin',
    query: z.strictObject(pageQuery),
    response: pageView(apiKeyView),
    run: async ({ query }, perform) => toPageView(await perform(listApiKeys, query), toApiKeyView),
  }),
  route({
    method: 'post',
    path: '/v1/api-keys',
    summary: 'Make an API key, and show it this once',
    access: 'admin',
    cardData: true,
    body: createApiKey.input,
    status: 201,
    response: z.object({ ...apiKeyView.shape, key: z.string() }),
    async run({ body, caller }, perform) {
      if (!allows(caller, body.role) || (body.reveal && !allows(caller, 'reveal'))) {
        throw forbidden('grant-exceeds-own', 'a key cannot grant what it does not have', { property: 'reveal' });
      }
      const created = await perform(createApiKey, body);
      return { ...toApiKeyView(created), key: created.key };
    },
  }),
  route({
    method: 'post',
    path: '/v1/api-keys/{id}/revoke',
    summary: 'Refuse an API key from now on',
    access: 'admin',
    cardData: true,
    response: apiKeyView,
    run: async ({ params }, perform) => toApiKeyView(await perform(revokeApiKey, params)),
  }),
];
