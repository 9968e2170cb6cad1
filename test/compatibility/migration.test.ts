import { describe, expect, it } from 'vitest';
import { audit } from '../../shared/books/audit.ts';
import { migrate, showMigration } from '../../shared/operations/migration/migrate.ts';
import { listTransactions } from '../../shared/operations/transactions/list-transactions.ts';
import { operatorOf } from '../support/operations.ts';
import { listAll, transactionFaults } from '../support/transaction-faults.ts';
import { readFixtures } from './fixture.ts';
import { fixtureHost } from './host.ts';

const released = readFixtures().find(({ release }) => release === '0.1.0');

const oldEntries = released.items.filter(
  ({ kind, event }) => kind.S === 'journal' && /^(authorization|advice|reversal|void|expiry)$/.test(event.S),
);

/** Dies at a commit, which has landed or not. */
function dyingAt(table, count, hasLanded) {
  let commits = 0;
  async function commit(writes) {
    commits += 1;
    if (commits < count) return table.commit(writes);
    if (commits === count && hasLanded) await table.commit(writes);
    throw new Error('killed');
  }
  return { ...table, commit };
}

const dataOf = async (host) =>
  (await host.items())
    .filter(({ kind }) => !['migration', 'change'].includes(kind.S))
    .map(({ version: _, ...item }) => item);

describe('the migration of what 0.1.0 stored', () => {
  it('goes on where it was killed, and ends as if it never had been', async () => {
    const [whole, host] = [await fixtureHost(released), await fixtureHost(released)];
    const [once] = await operatorOf(whole).perform(migrate);
    const { perform } = operatorOf(host);
    for (const hasLanded of [true, false]) {
      const dying = operatorOf(host, { table: dyingAt(host.table, 35, hasLanded) });
      await expect(dying.attempt(migrate)).rejects.toThrow('killed');
    }
    const [halfway] = await perform(showMigration);
    expect(halfway.done).toBe(false);
    expect(halfway.seen).toBeGreaterThan(0);
    expect(halfway.seen).toBeLessThan(once.seen);

    const steps = await perform(migrate);
    expect(steps.every(({ done }) => done)).toBe(true);
    expect(steps[0].seen).toBe(once.seen);
    expect(await dataOf(host)).toEqual(await dataOf(whole));
    expect((await audit(host.table)).differences).toEqual([]);
  });

  it('lists every old transaction, with figures that agree with the balances', async () => {
    const host = await fixtureHost(released);
    const { perform } = operatorOf(host);
    expect(await perform(listTransactions)).toEqual({ data: [], nextCursor: null, migrationPending: true });
    await perform(migrate);

    expect(await perform(listTransactions)).not.toHaveProperty('migrationPending');
    expect(await transactionFaults(host.ports)).toEqual([]);
    const lives = (await listAll(host.ports)).map(
      ({ status, events }) => `${status}: ${events.map(({ type }) => type)}`,
    );
    expect(lives).toEqual(
      expect.arrayContaining([
        'pending: authorization',
        'declined: authorization',
        'settled: authorization,reversal',
        'reversed: authorization,time-out-reversal',
      ]),
    );
  });

  it.each(['before', 'during', 'after'])('agrees with traffic for old transactions that comes %s it', async (when) => {
    const host = await fixtureHost(released);
    const migrating = () => operatorOf(host).perform(migrate);
    async function traffic() {
      for (const { link, frame } of released.probes) await host.run(host.arrival(link, Buffer.from(frame, 'hex')));
    }
    if (when === 'during') await Promise.all([migrating(), traffic()]);
    else for (const step of when === 'before' ? [traffic, migrating] : [migrating, traffic]) await step();

    expect(await transactionFaults(host.ports)).toEqual([]);
    const lives = (await listAll(host.ports)).map(({ events }) => `${events.map(({ type }) => type)}`);
    expect(lives).toEqual(expect.arrayContaining(['authorization,completion', 'reversal,advice']));
  });

  it('changes nothing when it is run again', async () => {
    const host = await fixtureHost(released);
    const { perform, records } = operatorOf(host);
    expect((await perform(migrate))[0].changed).toBe(oldEntries.length);
    const before = await dataOf(host);

    expect((await perform(migrate, { again: true })).filter(({ changed }) => changed > 0)).toEqual([]);
    expect(await dataOf(host)).toEqual(before);
    const migrations = (await records()).filter(({ action }) => action === 'migrate');
    expect(migrations.filter(({ subject }) => subject === 'transactions')).toHaveLength(1);
  });
});
