import { setImmediate } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';
import { describe, expect, it } from 'vitest';
import { handleBatch } from '../../../../functions/webhooks/batch.ts';
import { toJson } from '../../../../shared/model/money.ts';
import {
  resendDelivery,
  sendTestEvent,
  showReplay,
  startReplay,
} from '../../../../shared/operations/webhooks/deliveries.ts';
import {
  changeWebhook,
  deleteWebhook,
  rotateWebhookSecret,
  showWebhook,
} from '../../../../shared/operations/webhooks/subscriptions.ts';
import { afterAttempt, retryAfterMs } from '../../../../shared/webhooks/retries.ts';
import { purchase } from '../../../support/messages.ts';
import { answered, webhookHost } from '../../../support/webhooks.ts';

const [second, minute, hour, day] = [1_000, 60_000, 3_600_000, 86_400_000];
const kinds = ['webhook', 'webhook-delivery', 'webhook-lease', 'webhook-replay'];
const stored = (host, of = kinds) => Array.fromAsync(host.table.scan(of));

/** A host with a card and, made after it, a subscription. */
async function subscribed() {
  const host = webhookHost();
  const pan = await host.addCard(1_000_000);
  host.clock.nowMs += 1;
  async function buy(count = 1, apartMs = 0) {
    for (let done = 0; done < count; done += 1) {
      host.clock.nowMs += apartMs;
      await host.send(purchase(pan, 100));
    }
  }
  const hook = await host.subscribe();
  const answer = (endpoint) => Object.assign(host.endpoints, { [hook.url]: endpoint });
  return { host, hook, id: hook.id, buy, answer };
}

const signatureOf = (secret, { id, atMs, body }) => new Webhook(secret).sign(id, new Date(atMs), body);

describe('an event', () => {
  it('is posted at once, signed, with the published event as its data, to those who asked for its type', async () => {
    const { host, hook, buy } = await subscribed();
    await host.subscribe('cards', { eventTypes: ['card.*', 'transaction.reversal'] });
    const exact = await host.subscribe('exact', { eventTypes: ['transaction.authorization'] });
    await buy();
    await host.pass();

    const data = JSON.parse(JSON.stringify(host.published.at(-1)));
    expect(host.posts.map(({ url }) => url).sort()).toEqual([hook.url, exact.url]);
    for (const post of host.posts) {
      expect(post.event).toEqual({ type: 'transaction.authorization', timestamp: data.at, data });
      expect(post.headers['webhook-signature']).toBe(signatureOf((post.url === hook.url ? hook : exact).secret, post));
    }
    expect(await host.deliveries(hook)).toMatchObject([{ status: 'delivered', attempts: [{ status: 200 }] }]);
  });

  it('is posted once though the stream gives it twice, and then the queue falls quiet', async () => {
    const { host, buy } = await subscribed();
    await buy();
    const items = [...host.stream];
    await host.publish(items);
    await host.pass();
    await host.publish(items);
    await host.pass(minute);

    expect([host.posts.length, host.queue]).toEqual([1, []]);
  });

  it('costs a host without subscriptions no write and no message', async () => {
    const host = webhookHost();
    await host.send(purchase(await host.addCard(500), 100));
    await host.publish();
    expect(host.queue).toEqual([]);
    await host.pass(2 * minute, minute);

    expect([host.published.length, await stored(host)]).toEqual([2, []]);
  });

  it('is sent though the index lags', async () => {
    const { host, buy } = await subscribed();
    host.sender.table = { ...host.table, due: async function* () {} };
    await buy();
    await host.pass();

    expect(host.posts).toHaveLength(1);
  });

  it('is not lost wherever the process dies', async () => {
    let died = true;
    for (let lastStep = 0; died; lastStep += 1) {
      const { host, hook, buy } = await subscribed();
      await buy();
      await host.publish();
      const death = Promise.withResolvers();
      let steps = 0;
      // The step takes effect, but the process never learns of it.
      const mortal =
        (call) =>
        async (...args) => {
          if (steps > lastStep) return new Promise(() => {});
          const isLast = steps++ === lastStep;
          const result = await call(...args);
          return isLast ? new Promise(() => death.resolve(true)) : result;
        };
      const { table, http, enqueue } = host.sender;
      const batch = host.receive();
      const dying = {
        ...host.sender,
        table: { ...table, get: mortal(table.get), commit: mortal(table.commit) },
        http: { post: mortal(http.post) },
        enqueue: mortal(enqueue),
        sleep: () => new Promise(() => {}),
      };
      died = await Promise.race([death.promise, handleBatch(dying, batch).then(() => false)]);
      if (died) host.queue.push(...batch);
      await host.pass(20 * second);

      expect(await host.deliveries(hook), `step ${lastStep}`).toMatchObject([{ status: 'delivered' }]);
      expect(new Set(host.posts.map(({ id }) => id)).size).toBe(1);
      if (!died) expect(lastStep).toBeGreaterThan(8);
    }
  });

  it('comes again if it could not be recorded, and waits in the table while KMS is down', async () => {
    const { host, buy } = await subscribed();
    await buy();
    host.sender.table = { ...host.table, commit: () => Promise.reject(new Error('the table is down')) };
    await host.pass(10 * second);
    [host.sender.table, host.webhookKms.down] = [host.table, true];
    await host.pass(minute);
    expect([host.posts, host.queue]).toEqual([[], []]);
    host.webhookKms.down = false;
    await host.pass(minute, minute);

    expect(host.posts).toHaveLength(1);
  });
});

describe('a failing endpoint', () => {
  it('is tried after 5 seconds, and then less and less often for three days', async () => {
    const { host, hook, buy, answer } = await subscribed();
    answer(() => answered(500));
    await buy();
    await host.pass(70 * second, minute);
    for (let [next] = await host.deliveries(hook); next.status === 'pending'; [next] = await host.deliveries(hook)) {
      host.clock.nowMs = next.nextAttemptAtMs - 90 * second;
      await host.pass(2 * minute, minute);
    }

    const waits = host.posts.slice(1).map(({ atMs }, at) => atMs - host.posts[at].atMs);
    const hours = [2, 5, 10, 14, 20, 20].map((count) => count * hour);
    expect(waits.slice(0, -1)).toEqual([5 * second, minute, 5 * minute, 30 * minute, ...hours]);
    expect(host.posts.at(-1).atMs - host.posts[0].atMs).toBe(3 * day);
    expect(new Set(host.posts.map(({ id, body }) => id + body)).size).toBe(1);
    expect(await host.deliveries(hook, { status: 'failed' })).toMatchObject([{ failure: 'retries-exhausted' }]);
    expect(host.logged.filter(({ id }) => id === 'webhook-given-up')).toHaveLength(1);
  });

  it('has its waits spread by a tenth either way', () => {
    const delivery = { attempts: [], round: { startedAtMs: 0, failures: 0 } };
    const next = (random) => afterAttempt(delivery, { atMs: 0, durationMs: 0 }, 0, random).nextAttemptAtMs;

    expect([next(0), next(1)]).toEqual([4_500, 5_500]);
  });

  it.each([answered(302), answered(404), { kind: 'refused', reason: 'why' }])('includes %j', async (reply) => {
    const { host, hook, buy, answer } = await subscribed();
    answer(() => reply);
    await buy();
    await host.pass();

    const attempts = [reply.status ? { status: reply.status } : { error: 'why' }];
    expect(await host.deliveries(hook, { status: 'pending' })).toMatchObject([{ attempts }]);
  });

  it('gets nothing for as long as its Retry-After asks', async () => {
    const { host, buy, answer } = await subscribed();
    answer(() => (host.posts.length === 1 ? answered(429, { 'retry-after': '40' }) : undefined));
    await buy();
    await host.pass(second);
    await buy();
    await host.pass(minute);

    expect(host.posts.map(({ atMs }) => atMs - host.posts[0].atMs)).toEqual([0, 40 * second, 40 * second]);
  });

  it.each([
    ['Thu, 01 Jan 1970 00:02:00 GMT', 2 * minute],
    ['9'.repeat(400), 20 * hour],
    ['soon', 0],
  ])('may write Retry-After as %s', (header, waitMs) => expect(retryAfterMs(header, 0)).toBe(waitMs));

  it('is disabled by its 410, and what it then misses can be replayed', async () => {
    const { host, hook, id, buy, answer } = await subscribed();
    const watcher = await host.subscribe('watcher', { eventTypes: ['webhook.disabled'] });
    answer(() => answered(410));
    await buy();
    await host.pass();
    await buy();
    await host.pass(hour, minute);

    expect(host.posts.map(({ url }) => url)).toEqual([hook.url, watcher.url]);
    expect(await host.perform(showWebhook, { id })).toMatchObject({ status: 'disabled', disabledBy: 'endpoint' });
    expect((await host.attempt(sendTestEvent, { id })).refusal.code).toBe('webhook-disabled');

    await host.perform(changeWebhook, { id, status: 'enabled', url: 'https://new.example/' });
    await host.perform(startReplay, { id, from: '1960-01-01T00:00:00Z', onlyFailed: true });
    await host.pass(2 * second);
    expect((await host.deliveries(hook)).map(({ status }) => status)).toEqual(Array(3).fill('delivered'));
  });

  it('ties up one invocation and 32 connections, while others get their events', async () => {
    const { host, hook, buy, answer } = await subscribed();
    const other = await host.subscribe('other');
    const stuck = Promise.withResolvers();
    answer(() => stuck.promise);
    await buy(60);
    await host.publish();

    const running = new Set();
    const postsTo = ({ url }) => host.posts.filter((post) => post.url === url).length;
    for (let batch = host.receive(); batch.length > 0; batch = host.receive()) {
      const invocation = handleBatch(host.sender, batch).then(() => running.delete(invocation));
      running.add(invocation);
      await setImmediate();
    }
    await setImmediate();
    expect([running.size, postsTo(hook), postsTo(other), host.published.length]).toEqual([1, 32, 60, 61]);

    stuck.resolve(answered(204));
    await Promise.all(running);
    expect(postsTo(hook)).toBe(60);
  });

  it('does not make the messages on the queue multiply', async () => {
    const { host, buy, answer } = await subscribed();
    answer(() => answered(500));
    for (let round = 0; round < 100; round += 1) {
      await buy();
      await host.pass(700);
    }

    expect(host.queue.length).toBeLessThan(8);
  });
});

describe('a secret', () => {
  it('signs beside its successor until the overlap ends, and is nowhere in clear', async () => {
    const { host, hook, id, buy } = await subscribed();
    async function signers(...secrets) {
      await buy();
      await host.pass(second);
      const post = host.posts.at(-1);
      expect(post.headers['webhook-signature']).toBe(secrets.map(({ secret }) => signatureOf(secret, post)).join(' '));
    }
    const next = await host.perform(rotateWebhookSecret, { id });
    await signers(next, hook);
    host.clock.nowMs += day;
    await signers(next);
    const third = await host.perform(rotateWebhookSecret, { id });
    const fourth = await host.perform(rotateWebhookSecret, { id, overlapSeconds: 0 });
    await signers(fourth);

    const all = toJson([
      await stored(host),
      await host.records(),
      host.logged,
      await host.perform(showWebhook, { id }),
    ]);
    for (const { secret } of [hook, next, third, fourth]) expect(all).not.toContain(secret.slice(6));
  });
});

describe('the delivery log', () => {
  it.each([undefined, 'delivered', 'pending', 'failed'])('pages through %s, also within one moment', async (status) => {
    const { host, hook, id, buy, answer } = await subscribed();
    const sevenMore = async () => {
      await buy(4);
      await buy(3, 1);
      await host.pass();
    };
    await sevenMore();
    answer(() => answered(500));
    await sevenMore();
    await host.perform(changeWebhook, { id, status: 'disabled', eventTypes: ['transaction.*'] });
    await sevenMore();

    const found = await host.deliveries(hook, { status, limit: 2 });
    const times = found.map(({ event, nextAttemptAtMs }) => (status === 'pending' ? nextAttemptAtMs : event.atMs));
    expect(new Set(found.map((each) => each.id)).size).toBe(status ? 7 : 21);
    expect(found.filter((each) => each.status === (status ?? each.status))).toHaveLength(status ? 7 : 21);
    expect(times).toEqual(times.toSorted((a, b) => b - a));
  });

  it('has one delivery sent again under its id, even if an attempt is under way', async () => {
    const { host, id, answer } = await subscribed();
    const { id: deliveryId } = await host.perform(sendTestEvent, { id });
    answer(async () => {
      if (host.posts.length === 1) await host.perform(resendDelivery, { id, deliveryId });
      return answered(200);
    });
    await host.pass(5 * second);

    expect(host.posts.map((post) => [post.id, post.event.type])).toEqual(Array(2).fill([deliveryId, 'webhook.test']));
  });

  it('has a span sent again, each delivery once, over as many invocations as it takes', async () => {
    const { host, id, buy } = await subscribed();
    await buy(70, 1);
    await host.pass(5 * second);
    const first = host.posts.splice(0).sort((a, b) => (a.id < b.id ? -1 : 1));
    const [from, to] = [first[5].event.timestamp, first[65].event.timestamp];
    const { commit } = host.table;
    host.sender.table = {
      ...host.table,
      commit(writes) {
        if (writes.some(({ item }) => item?.kind === 'webhook-replay')) host.clock.nowMs += 3 * second;
        return commit(writes);
      },
    };

    const { id: replayId } = await host.perform(startReplay, { id, from, to });
    await host.pass(minute);

    expect(host.posts.map((post) => post.id).sort()).toEqual(first.slice(5, 65).map((post) => post.id));
    expect(await host.perform(showReplay, { id, replayId })).toMatchObject({ status: 'done', replayed: 60 });
  });

  it('keeps 30 days, and nothing of a deleted webhook', async () => {
    const { host, hook, id, buy, answer } = await subscribed();
    await buy(120);
    await host.pass(second);
    host.clock.nowMs += 2 * day;
    await buy();
    await host.pass(second);
    host.clock.nowMs += 29 * day;
    await host.pass(minute, minute);
    expect(await host.deliveries(hook)).toHaveLength(1);

    answer(() => answered(500));
    await buy();
    await host.pass();
    await host.perform(deleteWebhook, { id });
    await buy();
    await host.pass(2 * minute, minute);
    expect([host.posts.length, await stored(host)]).toEqual([122, []]);
  });
});
