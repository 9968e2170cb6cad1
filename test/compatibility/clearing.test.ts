import { expect, it } from 'vitest';
import { accountRef } from '../../shared/ledger/accounts.ts';
import { audit } from '../../shared/ledger/audit.ts';
import { balanceImpact } from '../../shared/ledger/rules/replacement-amount.ts';
import { transactions } from '../../shared/ledger/transactions.ts';
import { directions } from '../../shared/model/transaction-type.ts';
import { migrate } from '../../shared/operations/migration/migrate.ts';
import { readItem } from '../../shared/platform/table/item-kind.ts';
import { clearingOf } from '../support/clearing.ts';
import { presentment } from '../support/clearing-files.ts';
import { operatorOf } from '../support/operations.ts';
import { transactionFaults } from '../support/transaction-faults.ts';
import { readFixtures } from './fixture.ts';
import { fixtureHost } from './host.ts';

const released = readFixtures().find(({ release }) => release === '0.1.0');

it.each(['before', 'after'])('matches the holds and sales of 0.1.0, on every link, %s the migration', async (when) => {
  const host = await fixtureHost(released);
  if (when === 'after') await operatorOf(host).perform(migrate);
  const pans = new Map(released.probes.flatMap(({ pan }) => (pan ? [[host.vault.cardId(pan), pan]] : [])));
  const sales = (await Array.fromAsync(host.table.scan([transactions.name]), transactions.parse)).filter(
    (each) =>
      pans.has(each.decision?.cardId) && directions[each.decision.type] === 'debit' && balanceImpact(each).length > 0,
  );
  const outcomes = [];

  for (const sale of sales) {
    const { cardId, type, outcome, terms } = sale.decision;
    const [{ accountId, currency, ledgerMinor, availableMinor }] = balanceImpact(sale);
    const before = await readItem(host.table, accountRef(accountId));
    const billing = { minor: 700n, currency };
    const amount = { minor: 700n, currency: terms.currencies.transaction };
    const record = presentment(pans.get(cardId), 0, { type, amount, billing, approvalCode: outcome.approvalCode });

    outcomes.push(...(await clearingOf(host, { link: sale.link }).outcomes(record)));

    expect(await readItem(host.table, accountRef(accountId))).toMatchObject({
      ledgerMinor: before.ledgerMinor - ledgerMinor - 700n,
      availableMinor: before.availableMinor - availableMinor - 700n,
    });
  }

  expect(outcomes).toEqual(sales.map(({ decision }) => (decision.posting === 'hold' ? 'matched' : 'already-posted')));
  expect(new Set(outcomes).size).toBe(2);
  expect((await audit(host.table)).differences).toEqual([]);
  await operatorOf(host).perform(migrate);
  expect(await transactionFaults(host.ports)).toEqual([]);
});
