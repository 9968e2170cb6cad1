import { describe, expect, it } from 'vitest';
import { toPublishedEvent } from '../../../../events/published.ts';
import { cardRef } from '../../../../shared/cards/card-items.ts';
import { journal } from '../../../../shared/ledger/journal.ts';
import { chargeBackDispute } from '../../../../shared/operations/disputes/charge-back.ts';
import {
  creditDispute,
  recordSecondPresentment,
  resolveDispute,
  withdrawDispute,
} from '../../../../shared/operations/disputes/dispute-steps.ts';
import { getDispute, listDisputes } from '../../../../shared/operations/disputes/list-disputes.ts';
import { openDispute } from '../../../../shared/operations/disputes/open-dispute.ts';
import { transact } from '../../../../shared/platform/table/unit-of-work.ts';
import { apiOf } from '../../../support/api.ts';
import { bookkeeping } from '../../../support/books.ts';
import { presentment } from '../../../support/clearing-files.ts';
import { decision } from '../../../support/decision-service.ts';
import { advice, hold, originalData, purchase, refund, reversalOf } from '../../../support/messages.ts';

const dayMs = 86_400_000;
const steps = {
  credit: [creditDispute],
  chargeback: [chargeBackDispute, { reasonCode: '17' }],
  represent: [recordSecondPresentment],
  'represent 30': [recordSecondPresentment, { amount: '30.00' }],
  win: [resolveDispute, { outcome: 'won' }],
  lose: [resolveDispute, { outcome: 'lost' }],
  'write off': [resolveDispute, { outcome: 'lost', writeOff: true }],
  withdraw: [withdrawDispute],
};

async function disputed(names = '') {
  const books = await bookkeeping();
  const sale = purchase(books.pan, 10_000);
  const transactionId = await books.send(sale);
  const id = await books.open(transactionId);
  const take = (name) => books.refusal(steps[name][0], { id, ...steps[name][1] });
  for (const name of names.split(', ').filter(Boolean)) expect(await take(name)).toBeUndefined();
  return { ...books, sale, transactionId, id, take };
}

describe('a dispute about 100.00', () => {
  it.each([
    ['credit', 'open', 0, 10_000, { Disputes: 10_000 }],
    ['chargeback', 'charged-back', 10_000, 0, { Disputes: -10_000 }],
    ['credit, chargeback, win', 'won', 0, 0, {}],
    ['chargeback, win', 'won', 0, 0, {}],
    ['chargeback, represent, credit', 'represented', 0, 10_000, { Disputes: 10_000 }],
    ['credit, chargeback, represent, lose', 'lost', 10_000, 10_000, {}],
    ['credit, chargeback, represent 30, lose', 'lost', 3_000, 3_000, {}],
    ['chargeback, represent 30, write off', 'lost', 0, 3_000, { 'Write-offs': 3_000 }],
    ['credit, chargeback, represent 30, win', 'won', 0, 3_000, { 'Network-fees': 3_000 }],
    ['credit, lose', 'lost', 10_000, 10_000, {}],
    ['write off', 'lost', 0, 10_000, { 'Write-offs': 10_000 }],
    ['credit, withdraw', 'withdrawn', 10_000, 10_000, {}],
    ['credit, chargeback, withdraw', 'withdrawn', 10_000, 10_000, {}],
    ['credit, chargeback, represent, withdraw', 'withdrawn', 10_000, 10_000, {}],
  ])(
    'after %s is %s, costs the cardholder %i and leaves the network owed %i',
    async (names, status, paid, owed, rest) => {
      const { id, perform, balances, settlement } = await disputed(names);
      const network = owed > 0 ? { 'Networks:Demo': -owed } : {};

      expect((await perform(getDispute, { id })).status).toBe(status);
      expect(await balances()).toEqual({ Funding: 100_000, Cardholders: paid - 100_000, ...network, ...rest });
      expect((await settlement()).net ?? 0).toBe(owed);
    },
  );

  it.each([
    ['credit', 'credit', 'already-credited'],
    ['chargeback', 'chargeback', 'dispute-status'],
    ['', 'represent', 'dispute-status'],
    ['', 'win', 'dispute-status'],
    ['chargeback', 'lose', 'dispute-status'],
    ['chargeback, represent 30', 'withdraw', 'dispute-partly-recovered'],
    ['chargeback, win', 'withdraw', 'dispute-status'],
    ['withdraw', 'credit', 'dispute-status'],
  ])('after "%s" refuses to %s', async (names, name, code) => {
    expect(await (await disputed(names)).take(name)).toBe(code);
  });

  it('is credited once by orders that race', async () => {
    const { take, ledger } = await disputed();
    expect((await Promise.all([take('credit'), take('credit'), take('credit')])).filter(Boolean)).toHaveLength(2);
    expect(await ledger()).toBe(100_000);
  });

  it('pays nothing once its sale has been reversed', async () => {
    const { sale, send, take } = await disputed();
    await send(reversalOf(sale, { stands: 9_999 }));
    for (const name of ['credit', 'chargeback', 'write off']) expect(await take(name)).toBe('exceeds-disputable');
    expect(await take('withdraw')).toBeUndefined();
  });

  it('publishes each step', async () => {
    const { host, id, transactionId } = await disputed('credit, chargeback, represent 30, write off');
    const entries = await Array.fromAsync(host.table.scan(['journal']), journal.parse);
    const events = entries.filter(({ dispute }) => dispute).map(toPublishedEvent);

    expect(events.toSorted((a, b) => a.id.localeCompare(b.id))).toMatchObject([
      { event: 'dispute', lifecycleId: transactionId, dispute: { id, step: 'opened', status: 'open' } },
      { dispute: { step: 'provisional-credit' }, balanceChanges: [{ ledgerMinor: '10000' }] },
      { dispute: { step: 'chargeback', recovered: { minor: '10000' } }, trace: { mti: '0422' } },
      { dispute: { step: 'second-presentment', recovered: { minor: '-3000' } } },
      { dispute: { step: 'lost', writtenOff: { minor: '3000' } }, balanceChanges: [] },
    ]);
  });
});

describe('what can be disputed', () => {
  it('is what was posted, without fees, less the refunds that name it and its other disputes', async () => {
    const { pan, send, open, perform, attempt } = await bookkeeping({ product: { fees: [{ amount: '1.00' }] } });
    const sale = purchase(pan, 10_000);
    const transactionId = await send(sale);
    const undone = refund(pan, 4_000, { 90: originalData(sale) });
    for (const each of [refund(pan, 2_000, { 90: originalData(sale) }), refund(pan, 7), undone, reversalOf(undone)])
      await send(each);
    await perform(withdrawDispute, { id: await open(transactionId, { amount: '80.00' }) });
    await open(transactionId, { amount: '30.00' });

    expect((await attempt(openDispute, { transactionId, reason: 'other', amount: '50.01' })).refusal.message).toBe(
      'no more than 50.00 USD of the transaction can be disputed: it has 100.00 USD posted, 20.00 USD refunded, 30.00 USD disputed',
    );
    expect((await perform(getDispute, { id: await open(transactionId) })).amount.minor).toBe(5_000n);
  });

  it("is less a refund in a clearing file that has the sale's reference", async () => {
    const { pan, clear, open, perform } = await bookkeeping();
    const networkReferences = ['MCC01A2B31221'];
    const [{ lifecycleId }] = await clear(presentment(pan, 5_000, { networkReferences }));
    await clear(presentment(pan, 1_500, { type: 'refund', networkReferences }));

    expect((await perform(getDispute, { id: await open(lifecycleId) })).amount.minor).toBe(3_500n);
  });

  it('is never claimed twice by disputes that race', async () => {
    const { pan, send, refusal } = await bookkeeping();
    const input = { transactionId: await send(purchase(pan, 10_000)), reason: 'fraud', amount: '40.00' };
    const codes = await Promise.all(Array.from({ length: 6 }, () => refusal(openDispute, input)));

    expect(codes.filter((code) => code === undefined)).toHaveLength(2);
  });

  it.each([
    ['reversal', (sale) => reversalOf(sale)],
    ['refund', (sale) => refund(sale.fields[2], 1, { 90: originalData(sale) })],
  ])('is reckoned again if a %s commits first', async (_, messageFor) => {
    const { host, pan, send } = await bookkeeping();
    const sale = purchase(pan, 10_000);
    const input = { transactionId: await send(sale), reason: 'fraud', amount: '100.00' };
    const rival = [messageFor(sale)];
    async function commit(writes) {
      for (const each of rival.splice(0)) await host.send(each);
      return host.table.commit(writes);
    }

    expect((await openDispute({ ...host.ports, table: { ...host.table, commit } }, { name: 'ann' }, input)).ok).toBe(
      false,
    );
  });

  it('is no hold, refund, card number or bad amount, and a reference opens one dispute', async () => {
    const { pan, send, refusal, open } = await bookkeeping();
    const transactionId = await send(purchase(pan, 100));
    const codeOf = (input) => refusal(openDispute, { transactionId, reason: 'fraud', ...input });

    for (const each of [hold(pan, 100), refund(pan, 100)])
      expect(await codeOf({ transactionId: await send(each) })).toBe('not-disputable');
    expect(await codeOf({ transactionId: pan })).toBe('transaction-not-found');
    for (const amount of ['0', '-1', '0.001', 'all']) expect(await codeOf({ amount })).toBe('invalid-amount');
    expect(await open(transactionId, { reference: 'case 1' })).toBe(await open(transactionId, { reference: 'case 1' }));
    expect(await codeOf({ reference: 'case 1', amount: '0.50' })).toBe('reference-used');
  });
});

it('has a deadline for each step, and lists those that are past one', async () => {
  const books = await bookkeeping({ product: { disputes: { provisionalCreditDays: 2 } } });
  const { host, pan, send, open, perform, pages } = books;
  const ids = [await open(await send(purchase(pan, 100))), await open(await send(purchase(pan, 200)))];
  const startMs = host.clock.nowMs;
  const due = ({ deadlines }) => deadlines.map(({ step, atMs }) => `${step} ${Math.round((atMs - startMs) / dayMs)}`);
  const listed = async (filter) => (await pages(listDisputes, { limit: 1, ...filter })).flat().map(({ id }) => id);
  const [id] = ids;

  expect([due(await perform(getDispute, { id })), await listed({ overdue: true })]).toEqual([
    ['provisional-credit 2', 'chargeback 120'],
    [],
  ]);
  host.clock.nowMs += 3 * dayMs;
  expect([await listed({ overdue: true }), await listed({})]).toEqual([ids, ids.toReversed()]);
  expect(due(await perform(creditDispute, { id }))).toEqual(['chargeback 120']);
  expect(due(await perform(chargeBackDispute, { id, reasonCode: '17' }))).toEqual(['second-presentment 48']);
  expect(due(await perform(recordSecondPresentment, { id }))).toEqual(['resolution 33']);
  for (const filter of [{ overdue: true }, { status: 'open' }]) expect(await listed(filter)).toEqual([ids[1]]);
  expect(await listed({ cardId: (await host.card(pan)).id, status: 'represented' })).toEqual([id]);
  expect(due(await perform(resolveDispute, { id, outcome: 'won' }))).toEqual([]);
});

it("credits an externally funded card in the issuer's own books, and leaves the balance here alone", async () => {
  const { pan, send, chargeBack, balances } = await bookkeeping({ product: { decision, funding: 'external' } });
  await chargeBack(await send(advice(pan, 10_000)), undefined, { amount: '25.00' });

  expect(await balances()).toEqual({
    Funding: 100_000,
    Cardholders: -100_000,
    'External-cardholders': 7_500,
    'Networks:Demo': -7_500,
  });
});

it('can charge back for a card of version 0.1.0 once that card has paid again', async () => {
  const { host, pan, send, take } = await disputed();
  await transact(host.table, async (unit) => {
    const ref = cardRef(host.vault.cardId(pan));
    unit.put(ref, { ...(await unit.read(ref)), encryptedPan: undefined });
  });

  expect(await take('chargeback')).toBe('card-number-unknown');
  await send(purchase(pan, 1));
  expect(await take('chargeback')).toBeUndefined();
});

it('runs through the API, shows on the transaction, and acts once for an Idempotency-Key', async () => {
  const { host, pan, send, ledger } = await bookkeeping();
  const transactionId = await send(purchase(pan, 10_000));
  const api = await apiOf(host);
  const twice = async (path, body) => {
    const [first, again] = await Promise.all([1, 2].map(() => api.post(path, body, { 'idempotency-key': path })));
    expect([again.status, again.body]).toEqual([first.status, first.body]);
    return first;
  };
  const { status, body } = await twice('/v1/disputes', {
    transactionId,
    reason: 'fraud',
    amountMinor: '2500',
    note: `on ${pan}`,
  });
  await twice(`/v1/disputes/${body.id}/provisional-credit`);
  await twice(`/v1/disputes/${body.id}/chargeback`, { reasonCode: '17' });
  const transaction = (await api.get(`/v1/transactions/${transactionId}`)).body;

  expect([status, body.note, await ledger()]).toEqual([201, 'on ****************', 92_500]);
  expect((await api.get(`/v1/disputes/${body.id}`)).body).toMatchObject({ recoveredMinor: '2500', delivery: 'due' });
  expect((await api.get('/v1/disputes?status=charged-back')).body.data).toMatchObject([{ id: body.id }]);
  expect(transaction).toMatchObject({ postedMinor: '7500', disputes: [{ id: body.id, status: 'charged-back' }] });
  expect(transaction.events.at(-1).legs).toMatchObject([
    { book: 'network', side: 'debit' },
    { book: 'disputes', side: 'credit' },
  ]);
});
