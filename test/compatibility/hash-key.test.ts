import { expect, it } from 'vitest';
import { hashKeyRef, openHashingVault, shareHashKey } from '../../shared/cards/hashing-vault.ts';
import { panVault } from '../../shared/cards/pan-vault.ts';
import { readItem } from '../../shared/platform/table/item-kind.ts';
import { memoryTable } from '../support/memory-table.ts';
import { readFixtures } from './fixture.ts';
import { fixtureHost } from './host.ts';

const pan = '4000008583000018';
const [released] = readFixtures();

/** The key as the `api` function's role has it. */
const confined = (kms) => ({
  unwrap: (wrapped, context) =>
    context.purpose === 'authline-pan-hash' ? kms.unwrap(wrapped, context) : Promise.reject(new Error('denied')),
});

it('gives `api` the hashes of a host that release 0.1.0 left, and nothing that decrypts', async () => {
  const { table, vault, panKms } = await fixtureHost(released);
  await expect(openHashingVault(table, confined(panKms))).rejects.toThrow('making an API key');

  await shareHashKey(table, panKms);

  expect((await openHashingVault(table, confined(panKms))).cardId(pan)).toBe(vault.cardId(pan));
  const context = { purpose: 'authline-pan-hash' };
  const held = await panKms.unwrap((await readItem(table, hashKeyRef)).wrapped, context);
  expect(() => panVault(held).decrypt(vault.encrypt(pan, 'card'), 'card')).toThrow();
  const root = released.items.find(({ kind }) => kind.S === 'pan-key').wrapped.S;
  await expect(panKms.unwrap(root, context)).rejects.toThrow();
});

it('shares one key on a fresh host, though two do it at once', async () => {
  const [{ panKms }, table] = [await fixtureHost({ ...released, items: [] }), memoryTable()];

  await Promise.all([shareHashKey(table, panKms), shareHashKey(table, panKms)]);

  const [{ wrapped }] = await table.get([{ pk: 'pan-key', sk: 'pan-key' }]);
  const whole = panVault(await panKms.unwrap(wrapped, { purpose: 'authline-pan' }));
  expect((await openHashingVault(table, confined(panKms))).cardId(pan)).toBe(whole.cardId(pan));
});
