import { setImmediate } from 'node:timers/promises';
import { publisher } from '../../functions/publish/publisher.ts';
import { handleBatch } from '../../functions/webhooks/batch.ts';
import { listDeliveries } from '../../shared/operations/webhooks/deliveries.ts';
import { createWebhook } from '../../shared/operations/webhooks/subscriptions.ts';
import { fromAttributes, toAttributes } from '../../shared/platform/table/attributes.ts';
import { unwrapSecret } from '../../shared/webhooks/secrets.ts';
import { memoryKms } from './memory-kms.ts';
import { memoryTable } from './memory-table.ts';
import { operatorOf } from './operations.ts';
import { memoryPipeline } from './pipeline.ts';

export const answered = (status, headers = {}) => ({ kind: 'answered', status, headers, body: '' });

/**
 * A `memoryPipeline` with its stream, `publish`, the `webhooks` queue and its function. Nothing is connected to: each
 * endpoint is a function in `endpoints`, by its URL, and answers 200 until it is replaced.
 */
export function webhookHost(config = {}) {
  const memory = memoryTable();
  const [stream, queue, published, posts] = [[], [], [], []];
  const endpoints = {};
  const table = {
    ...memory,
    async commit(writes) {
      const isDone = await memory.commit(writes);
      const added = writes.filter(({ kind, expectedVersion }) => isDone && kind === 'put' && expectedVersion === 0);
      stream.push(...added.map(({ item }) => fromAttributes(toAttributes(item))));
      return isDone;
    },
  };
  const host = memoryPipeline({ table, config });
  const { clock, ports } = host;
  const webhookKms = memoryKms();
  const operator = operatorOf(host, { webhookKms });

  let sent = 0;
  async function enqueue(message, delaySeconds = 0) {
    queue.push({ messageId: `${sent++}`, body: JSON.stringify(message), atMs: clock.nowMs + delaySeconds * 1_000 });
  }
  const sender = {
    table,
    now: ports.now,
    log: ports.log,
    enqueue,
    sleep: () => setImmediate(),
    random: () => 0.5,
    unwrapSecret: (id, wrapped) => unwrapSecret(webhookKms, id, wrapped),
    http: {
      async post(post) {
        posts.push({ ...post, atMs: clock.nowMs, id: post.headers['webhook-id'], event: JSON.parse(post.body) });
        return endpoints[post.url]?.(post) ?? answered(200);
      },
    },
  };

  const send = async (to, ...message) => (to === 'webhooks' ? enqueue(...message) : published.push(message[0]));
  const publish = (items = stream.splice(0)) =>
    Promise.all(items.map(publisher({ config: ports.config, table, send })));

  /** Takes the next batch off the queue. */
  const receive = () =>
    queue
      .filter(({ atMs }) => atMs <= clock.nowMs)
      .slice(0, 10)
      .flatMap((message) => queue.splice(queue.indexOf(message), 1));

  /** Runs all that happens in this time. `tickMs` is a minute on a real host. */
  async function pass(spanMs = 0, tickMs = Number.POSITIVE_INFINITY) {
    const endsAtMs = clock.nowMs + spanMs;
    for (let tickAtMs = clock.nowMs + tickMs; ; ) {
      await publish();
      const batch = receive();
      if (batch.length > 0) {
        const failed = await handleBatch(sender, batch);
        const again = batch.filter(({ messageId }) => failed.includes(messageId));
        queue.push(...again.map((message) => ({ ...message, atMs: clock.nowMs + 30_000 })));
        continue;
      }
      if (clock.nowMs >= endsAtMs) return;
      clock.nowMs = Math.max(clock.nowMs, Math.min(endsAtMs, tickAtMs, ...queue.map(({ atMs }) => atMs)));
      if (clock.nowMs < tickAtMs) continue;
      await enqueue({ type: 'tick' });
      tickAtMs += tickMs;
    }
  }

  return {
    ...{ ...host, ...operator, webhookKms, sender, stream, queue, published, posts, endpoints, publish, receive, pass },
    subscribe: (name = 'app', more = {}) =>
      operator.perform(createWebhook, { url: `https://${name}.example/`, ...more }),
    deliveries: async ({ id }, more = {}) => (await operator.pages(listDeliveries, { id, ...more })).flat(),
  };
}
