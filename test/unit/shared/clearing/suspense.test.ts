import { describe, expect, it } from 'vitest';
import { journalRecord } from '../../../../shared/clearing/posting.ts';
import { listExceptions } from '../../../../shared/ledger/exception-items.ts';
import { journal } from '../../../../shared/ledger/journal.ts';
import {
  listSuspenseItems,
  postSuspenseItem,
  writeOffSuspenseItem,
} from '../../../../shared/operations/clearing/suspense.ts';
import { dismissExceptionItem } from '../../../../shared/operations/exception-items/exception-items.ts';
import { clearingOf } from '../../../support/clearing.ts';
import { presentment, usd } from '../../../support/clearing-files.ts';
import { newPan } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';
import { transactionFaults } from '../../../support/transaction-faults.ts';

async function start(more?) {
  const host = memoryPipeline();
  const clearing = clearingOf(host, more);
  const cleared = async () =>
    (await Array.fromAsync(host.table.scan([journal.name]))).flatMap((item) => journal.parse(item).clearing ?? []);
  const pan = await host.addCard(10_000);

  /** The journal, the list and the exception items all agree on what is in suspense. */
  async function expectInSuspense(...minors) {
    const { data } = await clearing.perform(listSuspenseItems);
    const exceptions = await Array.fromAsync(listExceptions(host.table, false));
    expect(data.map(({ amount }) => Number(amount.minor))).toEqual(minors);
    expect(exceptions.map(({ id }) => id)).toEqual(data.map(({ id }) => id));
    const sum = (await cleared()).reduce((total, { suspense }) => total + Number(suspense?.minor ?? 0), 0);
    expect(sum).toBe(minors.reduce((a, b) => a + b, 0));
    expect([await host.differences(), await transactionFaults(host.ports)]).toEqual([[], []]);
  }
  return { ...clearing, host, pan, cleared, expectInSuspense, ledger: async () => (await host.balances(pan)).ledger };
}

describe('a presentment for an unknown card', () => {
  it.each([
    ['purchase', 1_200, 8_800],
    ['refund', -1_200, 11_200],
  ])('waits as a %s until an operator posts it, once, and can then be reversed', async (type, held, after) => {
    const { pan, clear, outcomes, perform, attempt, ledger, expectInSuspense } = await start();
    const record = presentment(newPan(), 1_200, { type });
    const [{ suspenseId: id, cause }] = await clear(record);
    expect(cause).toBe('unknown-card');
    await expectInSuspense(held);
    expect((await attempt(dismissExceptionItem, { id })).refusal.code).toBe('in-suspense');
    expect((await attempt(postSuspenseItem, { id, account: pan, amount: '1.00' })).refusal.code).toBe('invalid-amount');

    const twice = await Promise.all([1, 2].map(() => attempt(postSuspenseItem, { id, account: pan })));

    expect(twice.map(({ refusal }) => refusal?.code).sort()).toEqual(['suspense-item-resolved', undefined]);
    expect(await ledger()).toBe(after);
    await expectInSuspense();
    expect((await perform(listSuspenseItems, { resolved: true })).data).toMatchObject([
      { resolution: { posted: usd(held) } },
    ]);
    expect(await outcomes({ ...record, isReversal: true })).toEqual(['reversed']);
    expect(await ledger()).toBe(10_000);
  });

  it('is written off, so that its reversal waits in its turn', async () => {
    const { clear, outcomes, perform, records, expectInSuspense } = await start();
    const record = presentment(newPan(), 1_200);
    const [{ suspenseId: id }] = await clear(record);

    await perform(writeOffSuspenseItem, { id });

    await expectInSuspense();
    expect(await records()).toContainEqual(expect.objectContaining({ action: 'suspense write-off', subject: id }));
    expect(await outcomes({ ...record, isReversal: true })).toEqual(['suspense']);
    await expectInSuspense(-1_200);
  });

  it.each([[[false, true]], [[true, false]]])('cancels out with its reversal, in the order %j', async (order) => {
    const { outcomes, expectInSuspense } = await start();
    const record = presentment(newPan(), 1_200);

    expect(await outcomes(...order.map((isReversal) => ({ ...record, isReversal })))).toEqual(['suspense', 'reversed']);
    await expectInSuspense();
  });
});

it("needs the operator's amount for a record in no currency of the account's", async () => {
  const { pan, clear, attempt, perform, ledger, expectInSuspense } = await start();
  const [{ suspenseId: id, cause }] = await clear(presentment(pan, 0, { amount: { minor: 900n, currency: '978' } }));

  expect(cause).toBe('unsupported-currency');
  expect((await attempt(postSuspenseItem, { id, account: pan })).refusal.code).toBe('amount-needed');
  await perform(postSuspenseItem, { id, account: pan, amount: '9.90' });
  expect(await ledger()).toBe(9_010);
  await expectInSuspense();
});

it('keeps a presentment that comes again in another file from the cardholder, until its reversal', async () => {
  const { pan, clear, outcomes, ledger, expectInSuspense } = await start();
  const record = presentment(pan, 1_200);
  await clear(record);

  expect(await clear(record)).toMatchObject([{ outcome: 'suspense', cause: 'duplicate-presentment' }]);
  await expectInSuspense(1_200);
  expect(await outcomes({ ...record, isReversal: true })).toEqual(['reversed']);
  await expectInSuspense();
  expect(await ledger()).toBe(8_800);
});

it("journals a network's fee, and moves no account even if it names a card", async () => {
  const { pan, outcomes, cleared, ledger } = await start();

  const fees = ['debit-adjustment', 'credit-adjustment'].map((type) => presentment(pan, 500, { kind: 'fee', type }));
  expect(await outcomes(...fees)).toEqual(['fee', 'fee']);
  expect((await cleared()).map(({ settlement }) => settlement.minor).sort()).toEqual([-500n, 500n]);
  expect(await ledger()).toBe(10_000);
});

it('hands a dispute record to the hook, and suspends one that the hook does not know', async () => {
  async function takeDisputeRecord(_ports, posting) {
    if (posting.record.issuerReference !== '42') return undefined;
    journalRecord(posting, 'dispute');
    return { outcome: 'dispute' };
  }
  const { pan, outcomes, ledger, expectInSuspense } = await start({ takeDisputeRecord });
  const second = (issuerReference) => presentment(pan, 800, { kind: 'second-presentment', issuerReference });

  expect(await outcomes(second('42'), second('43'))).toEqual(['dispute', 'suspense']);
  await expectInSuspense(800);
  expect(await ledger()).toBe(10_000);
});
