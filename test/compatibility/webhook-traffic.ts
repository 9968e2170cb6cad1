import { handleBatch } from '../../functions/webhooks/batch.ts';
import { sendTestEvent, startReplay } from '../../shared/operations/webhooks/deliveries.ts';
import { createWebhook } from '../../shared/operations/webhooks/subscriptions.ts';
import { unwrapSecret } from '../../shared/webhooks/secrets.ts';
import { operatorOf } from '../support/operations.ts';

/** The `webhooks` function as a stage. It connects to nothing, and finds every endpoint down. */
export function webhooksStage({ table, now, log }, webhookKms) {
  const ports = {
    ...{ table, now, log: { ...log, event: (id) => id !== 'webhook-attempt-failed' && log.event(id) } },
    http: { post: async () => ({ kind: 'failed', reason: 'the connection failed (ECONNREFUSED)' }) },
    unwrapSecret: (id, wrapped) => unwrapSecret(webhookKms, id, wrapped),
    enqueue: (message) => message.type === 'send' && !turns.has(message.webhookId) && run(message),
    sleep: () => new Promise(setImmediate),
    random: Math.random,
  };
  const turns = new Set();
  function run(message) {
    turns.add(message.webhookId);
    return handleBatch(ports, [{ messageId: message.type, body: JSON.stringify(message) }]);
  }
  return run;
}

/** Leaves a subscription with a delivery that waits for its retry, and a replay that has not begun. */
export async function webhookTraffic(host) {
  const { perform } = operatorOf(host, { webhookKms: host.webhookKms });
  const { id } = await perform(createWebhook, { url: 'https://app.example/hooks', description: 'The app' });
  await perform(sendTestEvent, { id });
  await host.run({ type: 'tick', job: 'webhooks' });
  await perform(startReplay, { id, from: new Date(host.now()).toISOString() });
}
