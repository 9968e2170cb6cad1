import * as z from 'zod';
import { notFound } from '../../platform/refusal.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { idPattern } from '../../webhooks/ids.ts';
import { type Subscription, subscriptionRef } from '../../webhooks/subscription.ts';

export const webhookInput = z.strictObject({ id: z.string() });

export async function findWebhook(unit: UnitOfWork, id: string): Promise<Subscription> {
  const stored = idPattern('wh').test(id) ? await unit.read(subscriptionRef(id)) : undefined;
  if (!stored || stored.status === 'deleted') throw notFound('webhook-not-found', 'no webhook has that id');
  return stored;
}
