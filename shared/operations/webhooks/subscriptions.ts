import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { holdsKnownPan } from '../../cards/card-lookup.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { urlFault } from '../../platform/http/destination.ts';
import { conflict, invalid } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { eventFilterSchema, eventTypes } from '../../webhooks/event-types.ts';
import { idPattern, timedId } from '../../webhooks/ids.ts';
import { newWrappedSecret, unwrapSecret } from '../../webhooks/secrets.ts';
import {
  liveSecrets,
  mostSubscriptions,
  readSubscriptions,
  type Subscription,
  subscriptionCountRef,
  subscriptionRef,
} from '../../webhooks/subscription.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';
import type { WebhookPorts } from '../ports.ts';
import { findWebhook, webhookInput } from './find-webhook.ts';

const mostSecrets = 4;

const urlSchema = z
  .string()
  .max(2_000)
  .meta({ examples: ['https://app.example.com/hooks'] });
const descriptionSchema = z.string().max(200);
const filtersSchema = z.array(eventFilterSchema).min(1).max(100);

function shown({ secrets, ...subscription }: Subscription, nowMs: number) {
  const expiries = liveSecrets({ secrets }, nowMs).flatMap(({ expiresAtMs }) => expiresAtMs ?? []);
  return { ...subscription, oldSecretsExpireAtMs: expiries.length > 0 ? Math.max(...expiries) : undefined };
}
export type ShownWebhook = ReturnType<typeof shown>;

/** The commit's result holds the secret only as KMS wrapped it, so a repeat can be given it and no store holds it. */
async function withSecret({ webhookKms }: WebhookPorts, subscription: Subscription) {
  const { id, changedAtMs, secrets } = subscription;
  return { ...shown(subscription, changedAtMs), secret: await unwrapSecret(webhookKms, id, secrets[0]?.wrapped ?? '') };
}

async function checkTexts({ reach, table, vault }: WebhookPorts, texts: { url?: string; description?: string }) {
  const fault = texts.url !== undefined && urlFault(texts.url, reach);
  if (fault) throw invalid('invalid-webhook-url', `the URL is refused: ${fault}`, { property: 'url' });
  for (const property of ['url', 'description'] as const) {
    const text = texts[property];
    if (text && (await holdsKnownPan(new UnitOfWork(table), await vault(), text))) {
      throw invalid('card-number-in-text', `the ${property} may not hold a card's number`, { property });
    }
  }
}

/** An audit record names only the host, since the rest of a URL may hold a token. */
const detailOf = ({ url, eventTypes: types }: Subscription) => ({
  host: new URL(url).host,
  eventTypes: types.join(' '),
});

async function addToCount(unit: UnitOfWork, step: 1 | -1): Promise<void> {
  const count = ((await unit.read(subscriptionCountRef))?.count ?? 0) + step;
  if (count > mostSubscriptions) throw conflict('too-many-webhooks', `a host may have ${mostSubscriptions} webhooks`);
  unit.put(subscriptionCountRef, { count });
}

/** Subscribes a URL to the events from now on. The result is the one place that shows `secret`. */
export const createWebhook = operation(
  z.strictObject({
    url: urlSchema,
    eventTypes: filtersSchema.default(['*']),
    description: descriptionSchema.optional(),
  }),
  async (ports: WebhookPorts, by, input) => {
    await checkTexts(ports, input);
    const id = timedId('wh', by.atMs);
    const secrets = [{ wrapped: await newWrappedSecret(ports.webhookKms, id) }];
    const made: Subscription = { id, ...input, status: 'enabled', secrets, createdAtMs: by.atMs, changedAtMs: by.atMs };
    const stored = await transact(ports.table, async (unit) => {
      await addToCount(unit, 1);
      unit.put(subscriptionRef(id), made);
      writeAuditRecord(unit, { ...by, action: 'webhooks create', subject: id, detail: detailOf(made) });
      return made;
    });
    return withSecret(ports, stored);
  },
);

export const listWebhooks = operation(z.strictObject(pageInput), async ({ table }, by, request) => {
  const { after, pageOf } = paging('webhooks', request, idPattern('wh'));
  const rest = (await readSubscriptions(table)).filter(
    ({ id, status }) => status !== 'deleted' && !(after && id >= after),
  );
  return pageOf(
    rest.map((each) => shown(each, by.atMs)),
    ({ id }) => id,
  );
});

export const showWebhook = operation(webhookInput, async ({ table }, by, { id }) =>
  shown(await findWebhook(new UnitOfWork(table), id), by.atMs),
);

/** Changes what is given. Deliveries that are pending go to the new URL. */
export const changeWebhook = operation(
  webhookInput.extend({
    url: urlSchema.optional(),
    eventTypes: filtersSchema.optional(),
    description: descriptionSchema.optional(),
    status: z.enum(['enabled', 'disabled']).optional(),
  }),
  async (ports: WebhookPorts, by, input) => {
    await checkTexts(ports, input);
    return transact(ports.table, async (unit) => {
      const before = await findWebhook(unit, input.id);
      const given = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));
      const after: Subscription = { ...before, ...given };
      if (isDeepStrictEqual(after, before)) return shown(before, by.atMs);
      const verb = after.status === before.status ? 'change' : after.status === 'enabled' ? 'enable' : 'disable';
      const disabledBy = ({ change: before.disabledBy, enable: undefined, disable: 'operator' } as const)[verb];
      const changed = { ...after, disabledBy, changedAtMs: by.atMs };
      unit.put(subscriptionRef(input.id), changed);
      writeAuditRecord(unit, { ...by, action: `webhooks ${verb}`, subject: input.id, detail: detailOf(changed) });
      return shown(changed, by.atMs);
    });
  },
);

/** Nothing more is sent, and the delivery log is erased soon after. */
export const deleteWebhook = operation(webhookInput, ({ table }, by, { id }) =>
  transact(table, async (unit) => {
    const stored = await findWebhook(unit, id);
    await addToCount(unit, -1);
    unit.put(subscriptionRef(id), { ...stored, status: 'deleted', url: '', secrets: [], changedAtMs: by.atMs });
    writeAuditRecord(unit, { ...by, action: 'webhooks delete', subject: id, detail: detailOf(stored) });
    return { id, deleted: true as const };
  }),
);

/** Makes a new secret. The earlier ones sign beside it for `overlapSeconds` at most, so 0 ends a leaked one at once. */
export const rotateWebhookSecret = operation(
  webhookInput.extend({ overlapSeconds: z.int().min(0).max(604_800).default(86_400) }),
  async (ports: WebhookPorts, by, { id, overlapSeconds }) => {
    await findWebhook(new UnitOfWork(ports.table), id);
    const wrapped = await newWrappedSecret(ports.webhookKms, id);
    const endsAtMs = by.atMs + overlapSeconds * 1_000;
    const stored = await transact(ports.table, async (unit) => {
      const before = await findWebhook(unit, id);
      const ending = before.secrets.map((each) => ({
        ...each,
        expiresAtMs: Math.min(each.expiresAtMs ?? endsAtMs, endsAtMs),
      }));
      const secrets = [{ wrapped }, ...liveSecrets({ secrets: ending }, by.atMs)];
      if (secrets.length > mostSecrets) {
        throw conflict(
          'too-many-secrets',
          `${mostSecrets} secrets are in use: wait for one to expire, or allow no overlap`,
        );
      }
      const after = { ...before, secrets, changedAtMs: by.atMs };
      unit.put(subscriptionRef(id), after);
      writeAuditRecord(unit, { ...by, action: 'webhooks rotate-secret', subject: id, detail: { overlapSeconds } });
      return after;
    });
    return withSecret(ports, stored);
  },
);

export const listEventTypes = operation(z.strictObject(pageInput), async (_ports, _by, request) =>
  paging('event-types', request).pageAmong(eventTypes, ({ type }) => type),
);
