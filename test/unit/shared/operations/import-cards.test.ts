import { describe, expect, it } from 'vitest';
import { addressDigests } from '../../../../shared/cards/address.ts';
import { cardRef } from '../../../../shared/cards/card-items.ts';
import { toJson } from '../../../../shared/model/money.ts';
import { importCards } from '../../../../shared/operations/cards/import-cards.ts';
import { listAuditRecords } from '../../../../shared/platform/audit-records.ts';
import { transact } from '../../../../shared/platform/table/unit-of-work.ts';
import { cardRow, mastercard, storeWith, visa } from '../../../support/card-files.ts';

const changeByTraffic = ({ table, vault }, changes, pan = visa) =>
  transact(table, async (unit) => {
    const ref = cardRef(vault.cardId(pan));
    unit.put(ref, { ...(await unit.read(ref)), ...changes });
  });

const manyRows = (count, changes = () => ({})) =>
  Array.from({ length: count }, (_, index) => cardRow({ pan: `${4_000_000_000_000_000 + index}`, ...changes(index) }));

describe('importing cards', () => {
  it('updates cards whose items together are more than one transaction takes', async () => {
    const rows = manyRows(33, () => ({ account: 'a' }));
    const store = await storeWith(...rows);
    const spends = Array(2_000).fill({ id: 'x'.repeat(24), atMs: 1, minor: 1n, counts: true, rules: ['hourly-count'] });
    for (const { pan } of rows) await changeByTraffic(store, { spends }, pan);
    expect(await store.load(...rows.map((row) => ({ ...row, expiry: '3401' })))).toMatchObject({ updated: 33 });
  });

  it('gives a card the defaults and an account of its own, with an opening entry', async () => {
    const store = await storeWith(cardRow());
    const id = store.vault.cardId(visa);
    const defaults = { status: 'active', sequence: '00', serviceCode: '201' };
    expect(await store.card()).toMatchObject({ id, accountId: id, lastFour: '0002', ...defaults });
    expect(await store.account()).toMatchObject({ ledgerMinor: 10_000n, availableMinor: 10_000n });
    expect(await store.items('journal')).toMatchObject([{ event: 'opening', movements: [{ ledgerMinor: 10_000 }] }]);
  });

  it('stores the PAN and the address only as hashes, the address as verification compares it', async () => {
    const store = await storeWith(cardRow({ postalCode: 'sw1a 1aa', street: '10 Downing St, Flat 2' }));
    const { id, address } = await store.card();
    expect(Object.keys(address)).toEqual(['postalCode', 'street']);
    expect(address).toEqual(addressDigests(store.vault, id, { postalCode: 'SW1A1AA', street: '102' }));
    expect(toJson(await store.items('card', 'account', 'journal'))).not.toMatch(/4000000000000002|sw1a|Downing/i);
  });

  it("opens a shared account once, from its first row's balance", async () => {
    const store = await storeWith();
    const rows = manyRows(100, (index) => ({ account: 'a', balanceMinor: index === 0 ? 5n : undefined }));
    expect(await store.load(...rows, rows[99])).toEqual({ added: 100, updated: 0, unchanged: 1, accountsOpened: 1 });
    expect((await store.account('a')).ledgerMinor).toBe(5n);
  });

  it('updates a known card on record, keeping its balance and what traffic left', async () => {
    const store = await storeWith(cardRow({ pinValue: '1111', sequence: '02' }));
    await changeByTraffic(store, { wrongPins: 2, pinValue: '2222', status: 'stolen' });
    await store.load(cardRow({ pinValue: '1111', status: 'active', expiry: '3401', balanceMinor: 1n }));
    const kept = { wrongPins: 2, pinValue: '2222', status: 'stolen', sequence: '02' };
    expect(await store.card()).toMatchObject({ ...kept, expiry: '3401' });
    expect((await store.account()).ledgerMinor).toBe(10_000n);
    expect(await listAuditRecords(store.table, { limit: 9 })).toMatchObject([{ detail: { changed: 'expiry' } }]);
  });

  it('takes a PIN value that has changed in the file', async () => {
    const store = await storeWith(cardRow({ pinValue: '1111' }));
    await store.load(cardRow({ pinValue: '3333' }));
    expect((await store.card()).pinValue).toBe('3333');
  });

  it.each([
    ['active', 'active', 'lost', 'lost'],
    ['blocked', 'blocked', 'active', 'active'],
    ['blocked', 'blocked', undefined, 'blocked'],
    ['blocked', 'active', 'blocked', 'active'],
    ['blocked', 'stolen', 'active', 'stolen'],
    ['active', 'blocked', 'stolen', 'stolen'],
    ['active', 'lost', 'blocked', 'lost'],
    ['stolen', 'stolen', 'blocked', 'stolen'],
    ['stolen', 'stolen', 'active', 'active'],
  ])('leaves a card imported %s, since %s and now %s in the file, %s', async (first, since, now, result) => {
    const store = await storeWith(cardRow({ status: first }));
    await changeByTraffic(store, { status: since });
    await store.load(cardRow({ status: now }));
    expect((await store.card()).status).toBe(result);
  });

  it('stops at a row that the table contradicts', async () => {
    const store = await storeWith(cardRow({ account: 'a' }));
    await expect(store.load(cardRow({ pan: mastercard, account: 'a', currency: '978' }))).rejects.toThrow(/currency/);
    expect(await store.items('card')).toHaveLength(1);
  });

  it('finishes an interrupted import when run again, and opens no account twice', async () => {
    const store = await storeWith();
    let commits = 0;
    const commit = (writes) => (++commits > 3 ? Promise.reject(new Error('cut off')) : store.table.commit(writes));
    const rows = manyRows(600);
    const cutShort = importCards(rows, { table: { ...store.table, commit }, vault: store.vault, nowMs: 0 });
    await expect(cutShort).rejects.toThrow('cut off');
    expect(await store.load(...rows)).toEqual({ added: 528, updated: 0, unchanged: 72, accountsOpened: 528 });
    expect(await store.items('journal')).toHaveLength(600);
  });

  it('opens each account once when two imports race', async () => {
    const store = await storeWith();
    await Promise.all([store.load(...manyRows(50)), importCards(manyRows(50), { ...store, nowMs: 2000 })]);
    expect(await store.items('journal')).toHaveLength(50);
  });
});
