import { expect, it } from 'vitest';
import { exceptionRef } from '../../../shared/ledger/exception-items.ts';
import { dayRef } from '../../../shared/ledger/totals/days.ts';
import { transact } from '../../../shared/platform/table/unit-of-work.ts';
import { safRef } from '../../../shared/switch/store-and-forward/saf-items.ts';
import { parked } from '../../../shared/switch/store-and-forward/saf-message.ts';
import { deliveryRef } from '../../../shared/webhooks/delivery.ts';
import { apiOf } from '../../support/api.ts';
import { bookkeeping } from '../../support/books.ts';
import { clearingOf } from '../../support/clearing.ts';
import { ipmFile, presentment } from '../../support/clearing-files.ts';
import { purchase } from '../../support/messages.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

async function served(host = memoryPipeline(), more = {}) {
  const api = await apiOf(host, { table: { ...host.table, scan: undefined }, ...more });
  const edit = (ref, change) => transact(host.table, async (unit) => unit.put(ref, change(await unit.read(ref))));
  /** Only what is not zero. */
  const waiting = async () =>
    Object.fromEntries(Object.entries((await api.get('/v1/overview/attention')).body).filter(([, value]) => value));
  return { host, api, edit, waiting };
}

it('counts open exception items up to 100, and dead letters', async () => {
  const deadLetters = { queues: ['risk', 'advice'], count: async () => 2 };
  const { edit, waiting } = await served(undefined, { deadLetters });
  const add = (id, settledAtMs?) =>
    edit(exceptionRef(id), () => ({ id, link: 'demo', atMs: 1, topic: 'other', message: {}, settledAtMs }));
  await Promise.all([add('open'), add('settled', 2)]);
  expect(await waiting()).toEqual({ exceptionItems: 1, deadLetters: 4 });

  for (let index = 0; index < 110; index += 1) await add(`more-${index}`);
  expect(await waiting()).toEqual({ exceptionItems: 100, deadLetters: 4 });
});

it('counts an advice once it is parked, and a delivery once it has failed', async () => {
  const { api, edit, waiting } = await served();
  const saf = (await api.post('/v1/links/demo/originate/totals', { currency: 'USD' })).body;
  const hook = (await api.post('/v1/webhooks', { url: 'https://app.example/' })).body;
  const delivery = (await api.post(`/v1/webhooks/${hook.id}/test`)).body;
  expect(await waiting()).toEqual({});

  await edit(safRef(saf.id), (stored) => parked(stored, 'expired'));
  await edit(deliveryRef(hook.id, delivery.id), (stored) => ({ ...stored, status: 'failed' }));

  expect(await waiting()).toEqual({ parkedAdvices: 1, failedWebhooks: 1 });
});

it('counts a dispute once it is past a deadline', async () => {
  const { host, pan, send, open } = await bookkeeping({ product: { disputes: { provisionalCreditDays: 2 } } });
  const { waiting } = await served(host);
  await open(await send(purchase(pan, 100)));
  expect(await waiting()).toEqual({});

  host.clock.nowMs += 3 * 86_400_000;
  expect(await waiting()).toEqual({ overdueDisputes: 1 });
});

it('counts a clearing file for as long as it is stuck', async () => {
  const { host, waiting } = await served();
  const { accept, drain } = clearingOf(host);
  await accept(await ipmFile([presentment(await host.addCard(1_000), 100)]));
  expect(await waiting()).toEqual({});

  host.clock.nowMs += 6 * 60_000;
  expect(await waiting()).toEqual({ failedClearingFiles: 1 });
  await drain();
  expect(await waiting()).toEqual({});
});

it('says that a migration is pending where an earlier release left a business day', async () => {
  const { edit, waiting } = await served();
  await edit(dayRef('demo', '2026-01-01'), () => ({ link: 'demo', day: '2026-01-01', shards: 1 }));

  expect(await waiting()).toEqual({ migrationPending: true });
});
