import { expect, it } from 'vitest';
import { testCardOf } from '../../../../cli/demo/cards.ts';
import { proofsOf, sendSample } from '../../../../cli/demo/samples.ts';
import { cardKeysFor, demoKeyWarnings } from '../../../../shared/demo/card-keys.ts';
import { addVersion } from '../../../../shared/hsm/key-store/versions.ts';
import { transact } from '../../../../shared/platform/table/unit-of-work.ts';
import { desKey, pvvOf } from '../../../support/cardholder.ts';
import { demoPeer } from '../../../support/demo-peer.ts';

const pan = '6011000000000004';
const given = {
  pin: '0123456789ABCDEFFEDCBA9876543210',
  cvv: '1A2A3B4C5D6E7F8091A2B3C4D5E6F708',
  cryptogram: '2A3B4C5D6E7F8091A2B3C4D5E6F70819',
};
const usages = { pin: 'pin-encryption', cvv: 'card-verification', cryptogram: 'cryptogram' };
const own = {
  panPrefixes: ['6011'],
  pin: { method: 'pvv', key: 'demo/pvk' },
  cvv: { key: 'own/cvv', trackCvvOffset: 6 },
  chip: { scheme: 'mastercard', cvns: ['10'], keys: { '07': { cryptogram: 'own/cryptogram' } } },
};
const all = ['pin', 'cvv', 'cryptogram'];

const ownHost = () => demoPeer('iso87-ascii', { link: { pin: { key: 'own/pin', format: 3 } }, products: { own } });

it("makes a sample with the keys that it is given, as the link and the card's product lay it out", async () => {
  const host = await ownHost();
  for (const [proof, hex] of Object.entries(given)) {
    const key = { name: `own/${proof}`, usage: usages[proof], key: desKey(hex) };
    await transact(host.table, (unit) => addVersion(unit, host.keys, key, { actor: 'test', action: 'add', atMs: 0 }));
  }
  await host.addCard(10_000, { pan, product: 'own', pinValue: pvvOf(pan) });
  const card = testCardOf({ pan, expiry: '4912', sequence: '00', serviceCode: '201' });
  const sale = { card, amount: { minor: 100n, currency: '840' }, mcc: '5411', pin: '1234' };
  const send = async (name, keys) =>
    (await sendSample(host.peer, name, { ...sale, keys: cardKeysFor(pan, host.target, keys) }, host.nextAtc))[0];

  expect(await send('swipe', given)).toMatchObject({ verdict: '00 Approved' });
  expect(await send('chip', given)).toMatchObject({
    verdict: '00 Approved',
    chip: 'the card verified the ARPC and approves',
  });
  expect((await send('swipe', { pin: given.pin })).verdict).toMatch(/^05 /);
});

it("warns of each proof that is made with a demo key where the host has its own, and names the host's", async () => {
  const { target, dialect } = await ownHost();
  const warnings = (name, sale, keys = {}) => demoKeyWarnings(proofsOf(dialect, name, sale), pan, target, keys);

  expect(warnings('purchase', {})).toEqual([]);
  expect(warnings('swipe', {})).toEqual([
    `the CVV is made with the demo's key, but the host has its own "own/cvv": give "cvv" in a file with --keys`,
  ]);
  expect(warnings('chip', { pin: '1234' }).map((text) => /own\/\w+/.exec(text)[0])).toEqual(
    all.map((each) => `own/${each}`),
  );
  expect(warnings('chip', { pin: '1234' }, given)).toEqual([]);
});

it("is silent only where the host is known to have the demo's keys", async () => {
  const { target } = await demoPeer('hypercom');
  const warnings = (known) => demoKeyWarnings(all, '4000008583000018', known, {});

  expect(warnings(target)).toEqual([]);
  expect(warnings({ ...target, config: { ...target.config, demo: false } })).toHaveLength(3);
  expect(warnings({ pin: target.pin })).toEqual(all.map(() => expect.stringContaining('which the host may lack')));
});
