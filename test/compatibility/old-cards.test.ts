import { expect, it } from 'vitest';
import { openRootKey } from '../../shared/cards/pan-vault.ts';
import { listAccounts } from '../../shared/operations/accounts/list-accounts.ts';
import { issueCard } from '../../shared/operations/cards/issue-card.ts';
import { listCards } from '../../shared/operations/cards/list-cards.ts';
import { revealCard } from '../../shared/operations/cards/reveal-card.ts';
import { listKeys } from '../../shared/operations/keys/keys.ts';
import { migrate } from '../../shared/operations/migration/migrate.ts';
import { operatorOf } from '../support/operations.ts';
import { memoryPipeline } from '../support/pipeline.ts';
import { readFixtures } from './fixture.ts';
import { fixtureHost } from './host.ts';

const released = readFixtures().find(({ release }) => release === '0.1.0');
const idsOf = (wanted) => released.items.filter(({ kind }) => kind.S === wanted).map(({ id }) => id.S);

it('lists the cards and accounts of 0.1.0 once each, after the newer ones', async () => {
  const { perform, pages, attempt } = operatorOf(await fixtureHost(released));
  const listed = async (list, input) => (await pages(list, { limit: 7, ...input })).flat().map(({ id }) => id);
  const [old] = idsOf('card');
  const issued = await perform(issueCard, { product: 'visa-debit', type: 'virtual', account: old });
  const pending = () =>
    Promise.all([listCards, listAccounts, listKeys].map(async (list) => (await perform(list)).migrationPending));
  expect(await pending()).toEqual([true, true, true]);
  await perform(migrate);
  expect(await pending()).toEqual([undefined, undefined, undefined]);

  expect(await listed(listCards)).toEqual([issued.id, ...idsOf('card').sort().reverse()]);
  expect((await listed(listAccounts)).sort()).toEqual(idsOf('account').sort());
  const { data } = await perform(listCards, { account: issued.accountId });
  expect(data.map(({ id }) => id)).toEqual([issued.id, old]);
  expect(await listed(listCards, { lastFour: data[1].lastFour })).toContain(old);
  expect((await attempt(revealCard, { card: old })).refusal).toMatchObject({
    kind: 'conflict',
    code: 'number-not-kept',
  });
});

it('has no migration pending on a new host that never ran one', async () => {
  const host = memoryPipeline();
  await openRootKey(host.table, { generateDataKey: async () => ({ clear: Buffer.alloc(32), wrapped: 'new' }) });

  for (const list of [listCards, listAccounts]) {
    expect(await operatorOf(host).perform(list)).toEqual({ data: [], nextCursor: null });
  }
});
