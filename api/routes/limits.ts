import * as z from 'zod';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { showUsage } from '../../shared/operations/rules/usage.ts';
import { ownerKindSchema } from '../../shared/risk/rule.ts';
import { route } from '../route.ts';
import { currencyText, minorText, timeText, toTimeOrNull, toTimeText } from '../schemas.ts';

const limitView = z.object({
  rule: z.string(),
  owner: ownerKindSchema,
  shadow: z.boolean(),
  window: z.string(),
  since: timeText,
  resetsAt: timeText.nullable().meta({ description: 'Null for a window that slides.' }),
  usedCount: z.int(),
  maxCount: z.int().nullable(),
  remainingCount: z.int().nullable(),
  usedMinor: minorText,
  maxMinor: minorText.nullable(),
  remainingMinor: minorText.nullable(),
});

const usageView = z
  .object({ accountId: z.string(), currency: currencyText, limits: z.array(limitView) })
  .meta({ id: 'LimitUsage' });

const toUsageView = ({ limits, ...account }: ValueOf<typeof showUsage>) => ({
  ...account,
  limits: limits.map((limit) => ({
    ...limit,
    since: toTimeText(limit.sinceMs),
    resetsAt: toTimeOrNull(limit.resetsAtMs),
    maxCount: limit.maxCount ?? null,
    remainingCount: limit.remainingCount ?? null,
    usedMinor: String(limit.usedMinor),
    maxMinor: limit.maxMinor?.toString() ?? null,
    remainingMinor: limit.remainingMinor?.toString() ?? null,
  })),
});

export const limitRoutes = [
  route({
    method: 'get',
    path: '/v1/cards/{id}/rules/usage',
    summary: "Show how much of each velocity limit a card has used, its account's included",
    access: 'viewer',
    response: usageView,
    run: async ({ params }, perform) => toUsageView(await perform(showUsage, { card: params.id })),
  }),
  route({
    method: 'get',
    path: '/v1/accounts/{id}/rules/usage',
    summary: "Show how much of each velocity limit an account's cards have used",
    access: 'viewer',
    response: usageView,
    run: async ({ params }, perform) => toUsageView(await perform(showUsage, { account: params.id })),
  }),
];
