import { describe, expect, it } from 'vitest';
import { toPublishedEvent } from '../../../../../events/published.ts';
import { releaseHold } from '../../../../../shared/operations/transactions/release-hold.ts';
import { apiOf } from '../../../../support/api.ts';
import { memoryTable } from '../../../../support/memory-table.ts';
import { completionOf, hold, purchase, refund } from '../../../../support/messages.ts';
import { operatorOf } from '../../../../support/operations.ts';
import { memorySwitch } from '../../../../support/switch.ts';
import { listAll } from '../../../../support/transaction-faults.ts';
import { following, rig, typesOf } from './rig.ts';

async function withHold(options) {
  const made = await rig(options);
  const held = hold(made.pan, 5_000);
  await made.send(held);
  made.host.clock.nowMs += 1;
  return { ...made, held, id: (await made.only()).id };
}

describe('releasing a hold', () => {
  it('gives back what is held, with an event and an audit record, and only once', async () => {
    const { host, pan, held, id, send, perform, attempt, only, entries, records, expireHolds } = await withHold();
    await send(following(hold(pan, 1_000), held, 'incremental'));
    const released = await perform(releaseHold, { id });

    expect(released).toMatchObject({ status: 'expired', heldMinor: '0' });
    expect(released).toEqual(await only());
    expect(await host.balances(pan)).toEqual({ ledger: 10_000, available: 10_000 });
    expect(toPublishedEvent((await entries()).find(({ event }) => event === 'release'))).toMatchObject({
      lifecycleId: id,
      amount: { minor: '6000' },
      balanceChanges: [{ ledgerMinor: '0', availableMinor: '6000' }],
    });
    expect(await records()).toMatchObject([{ actor: 'ann', action: 'transactions release', subject: id }]);
    expect((await attempt(releaseHold, { id })).refusal).toMatchObject({ kind: 'conflict', code: 'nothing-held' });
    await expireHolds();
    expect(typesOf(await only())).toEqual(['authorization', 'incremental', 'release']);
    expect(await host.differences()).toEqual([]);
  });

  it('leaves the sale to be completed', async () => {
    const { held, id, send, perform, only } = await withHold();
    await perform(releaseHold, { id });
    await send(completionOf(held, 4_000));

    expect(await only()).toMatchObject({ status: 'settled', heldMinor: '0', postedMinor: '4000' });
  });

  it.each([
    ['a completion', ({ send, held }) => send(completionOf(held, 4_000)), 'nothing-held', 6_000],
    ['its expiry', ({ expireHolds }) => expireHolds(), 'nothing-held', 10_000],
    ['another release', ({ perform, id }) => perform(releaseHold, { id }), 'nothing-held', 10_000],
    [
      'one of several completions',
      ({ send, held }) => send(following(completionOf(held, 2_000), held, 'completion', false)),
      undefined,
      8_000,
    ],
  ])('starts again when %s commits between its reads and its commit', async (_, rival, refusal, balance) => {
    const inner = memoryTable();
    const rivals = [];
    async function commit(writes) {
      await rivals.pop()?.();
      return inner.commit(writes);
    }
    const made = await withHold({ table: { ...inner, commit } });
    rivals.push(() => rival(made));

    expect((await made.attempt(releaseHold, { id: made.id })).refusal?.code).toBe(refusal);
    expect(await made.host.balances(made.pan)).toEqual({ ledger: balance, available: balance });
    expect(await made.only()).toMatchObject({ heldMinor: '0' });
    expect(await made.host.differences()).toEqual([]);
  });

  it('closes the authorization of a refund, and refuses a posting', async () => {
    const { pan, send, list, attempt } = await rig();
    await send(purchase(pan, 100), { ...refund(pan, 100), mti: '0100' });
    const [credit, sale] = await list();

    expect(credit.status).toBe('pending');
    expect((await attempt(releaseHold, { id: credit.id })).value.status).toBe('expired');
    expect((await attempt(releaseHold, { id: sale.id })).refusal.code).toBe('nothing-held');
  });

  it('is refused for a routed card, whose transaction moves no account', async () => {
    const host = await memorySwitch();
    const pan = await host.issuer.addCard(10_000);
    const held = hold(pan, 5_000);
    await host.send(held);
    const [pending] = await listAll(host.ports, { status: 'pending' });

    expect(pending).toMatchObject({ accountId: null, heldMinor: '0', amount: { minor: '5000' } });
    expect((await operatorOf(host).attempt(releaseHold, { id: pending.id })).refusal.code).toBe('routed-transaction');
    await host.send(completionOf(held, 4_000));
    expect(await listAll(host.ports, { pan })).toMatchObject([{ id: pending.id, status: 'settled', postedMinor: '0' }]);
  });

  it('gives the same reply again under an idempotency key, though it opened a business day', async () => {
    const { host, id } = await withHold({ link: { cutoverTime: '00:00' } });
    host.clock.nowMs += 86_400_000;
    const api = await apiOf(host);
    const release = () => api.post(`/v1/transactions/${id}/release`, undefined, { 'idempotency-key': 'once' });
    const [first, second] = [await release(), await release()];

    expect(first).toMatchObject({ status: 200, body: { status: 'expired' } });
    expect(second.body).toEqual(first.body);
  });
});
