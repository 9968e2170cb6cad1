import { describe, expect, it } from 'vitest';
import { journal } from '../../../../shared/ledger/journal.ts';
import { imbalanceOf } from '../../../../shared/ledger/legs/leg.ts';
import { legsOf } from '../../../../shared/ledger/legs/legs.ts';
import { transferFunds } from '../../../../shared/operations/accounts/transfer.ts';
import { exportJournal, showTrialBalance } from '../../../../shared/operations/books/journal-export.ts';
import { showLedgerReport, startLedgerReport } from '../../../../shared/operations/books/ledger-reports.ts';
import { workOnDueJobs } from '../../../../shared/operations/jobs/due-jobs.ts';
import { migrate } from '../../../../shared/operations/migration/migrate.ts';
import { readFixtures } from '../../../compatibility/fixture.ts';
import { fixtureHost } from '../../../compatibility/host.ts';
import { apiOf } from '../../../support/api.ts';
import { bookkeeping } from '../../../support/books.ts';
import { busyBalances, busyBooks } from '../../../support/busy-books.ts';
import { completionOf, digits, hold, purchase, reversalOf, withFields } from '../../../support/messages.ts';
import { operatorOf } from '../../../support/operations.ts';

const charging = () =>
  bookkeeping({ product: { fees: [{ name: 'use', basisPoints: 100 }] }, link: { settings: { chargeFees: true } } });
const brief = ({ legs }) => legs.map(({ side, book, amount }) => `${side} ${book} ${amount.minor}`);

describe('legs', () => {
  it("are on each event of the API's transaction", async () => {
    const { host, pan, send } = await charging();
    const held = hold(pan, 5_000);
    const completion = completionOf(held, 4_000, { fields: { 28: 'D00000200' } });
    await send(held);
    const id = await send(completion);
    await send(reversalOf(completion, { fields: { 28: 'C00000200' } }));

    expect((await (await apiOf(host)).get(`/v1/transactions/${id}`)).body.events.map(brief)).toEqual([
      [],
      ['debit cardholder 4240', 'credit network 4200', 'credit fee-income 40'],
      ['credit cardholder 4240', 'debit network 4200', 'debit fee-income 40'],
    ]);
  });

  it("make an acquirer's fee that the cardholder does not pay the issuer's cost, and leave a transfer among cardholders", async () => {
    const { host, pan, send, perform, balances } = await bookkeeping();
    await send(purchase(pan, 4_000, { 28: 'D00000200' }));
    await perform(transferFunds, { account: pan, to: await host.addCard(0), amount: '5.00', reference: 'rent' });

    expect(await balances()).toEqual({
      Cardholders: -96_000,
      Funding: 100_000,
      'Networks:Demo': -4_200,
      'Network-fees': 200,
    });
  });

  it('add up to the trial balance, for all time and for a period', async () => {
    const { balances } = await busyBooks();
    const [first, second] = [await balances({ to: '2026-12-21' }), await balances({ from: '2026-12-22' })];

    expect(await balances()).toEqual(busyBalances);
    expect([first['Networks:Demo'], second['Networks:Demo']]).toEqual([-13_630, -4_492]);
    expect([first.Funding, second.Funding]).toEqual([105_000, undefined]);
  });
});

describe('what version 0.1.0 stored', () => {
  it('has balanced legs, and once it is migrated a trial balance that agrees with its accounts', async () => {
    const host = await fixtureHost(readFixtures().find(({ release }) => release === '0.1.0'));
    const { perform, attempt } = operatorOf(host);
    const legs = (await Array.fromAsync(host.table.scan(['journal']), journal.parse)).map(legsOf);
    const stored = await Array.fromAsync(host.table.scan(['account']));
    expect(legs.flatMap(imbalanceOf)).toEqual([]);
    expect((await attempt(showTrialBalance)).refusal.code).toBe('migration-pending');
    await perform(migrate);

    const balances = await perform(showTrialBalance);
    expect(balances.length).toBeGreaterThan(0);
    for (const { currency, accounts, debitMinor, creditMinor } of balances) {
      const owed = stored.reduce((sum, each) => sum + (each.currency === currency ? BigInt(each.ledgerMinor) : 0n), 0n);
      expect(accounts.find(({ book }) => book === 'cardholder').creditMinor).toBe(owed);
      expect(debitMinor).toBe(creditMinor);
    }
  });

  it('has its fees set apart again, through reversals before and after the upgrade', async () => {
    const { host, pan, send, balances } = await charging();
    const [kept, halved, reversed, timedOut, later] = Array.from({ length: 5 }, () =>
      purchase(pan, 4_000, { 28: 'D00000200' }),
    );
    for (const each of [kept, halved, reversed, later]) await send(each);
    await send(withFields(reversalOf(halved), { 95: `${digits(1_000, 12)}${digits(0, 12)}D00000050000000000` }));
    await send(reversalOf(reversed));
    const attempt = host.newAttempt();
    await host.send(timedOut, attempt);
    await host.void(timedOut, attempt);
    const { 'Fees:Use': fees, ...others } = await balances();

    for await (const item of host.table.scan(['journal', 'transaction'])) {
      for (const movement of item.movements ?? []) delete movement.fees;
      delete item.decision?.terms?.issuerFees;
      await host.table.commit([{ kind: 'put', item, expectedVersion: Number(item.version) }]);
    }
    expect([fees, await balances()]).toEqual([-120, { Fees: -120, ...others }]);
    await send(reversalOf(later));
    expect((await balances()).Fees).toBe(-80);
  });
});

describe('a ledger report', () => {
  it('gives through the API what the commands give', async () => {
    const { host, perform } = await busyBooks();
    const api = await apiOf(host, { table: { ...host.table, scan: undefined } });
    const { status, body: started } = await api.post('/v1/ledger-reports', {});
    expect([started.trialBalance, (await api.get(`/v1/ledger-reports/${started.id}/journal`)).status]).toEqual([
      null,
      409,
    ]);
    await workOnDueJobs(host.ports);
    const { body } = await api.get(`/v1/ledger-reports/${started.id}`);
    const written = [];
    await operatorOf(host, { write: async (text) => written.push(text) }).perform(exportJournal);
    const [{ debitMinor }] = await perform(showTrialBalance);

    expect([status, body.status, body.trialBalance[0].debitMinor]).toEqual([201, 'done', `${debitMinor}`]);
    expect((await api.get(`/v1/ledger-reports/${body.id}/journal`)).text).toBe(written.join(''));
    expect(written[0].split('\n').slice(0, 2)).toEqual([
      'Journal No.,Journal Date,Account Name,Description,Debits,Credits,Currency',
      '20261221USD1,2026-12-21,Liabilities:Cardholders,"Cards, 2026-12-21",,911.50,USD',
    ]);
    expect((await api.get('/v1/ledger-reports')).body.data).toEqual([body]);
    expect((await api.post('/v1/ledger-reports', { from: '2026-12-22', to: '2026-12-21' })).status).toBe(400);
  });

  it('counts each entry once, when it is cut up and raced, and none that came later', async () => {
    const { host, pan, perform } = await busyBooks();
    for (let count = 0; count < 220; count += 1) await host.send(purchase(await host.addCard(700), count));
    const expected = await perform(showTrialBalance);
    const { id } = await perform(startLedgerReport);
    // Time runs out after each step.
    const oneStep = () => workOnDueJobs({ ...host.ports, now: () => (host.clock.nowMs += 6_000) });
    let rounds = 0;
    for (; (await perform(showLedgerReport, { id })).status === 'running'; rounds += 1) {
      await Promise.all([oneStep(), oneStep()]);
      await Promise.all([host.send(purchase(pan, 1)), host.addCard(5)]);
    }

    expect(rounds).toBeGreaterThan(2);
    expect((await perform(showLedgerReport, { id })).trialBalance).toEqual(expected);
  });
});
