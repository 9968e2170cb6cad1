import { describe, expect, it } from 'vitest';
import { spillingFacts } from '../../../../cli/spilling-facts.ts';
import { cardRows } from '../../../../shared/cards/card-file/card-file.ts';
import { checkCardFile } from '../../../../shared/operations/cards/check-card-file.ts';
import { cardFile, cardRow, mastercard, storeWith, visa } from '../../../support/card-files.ts';

const check = async (rows, store) =>
  checkCardFile(await cardFile(`expiry,pan,currency,balance,account\n12/30,${rows.join('\n12/30,')}`), {
    store,
    openFacts: spillingFacts,
  });

const faultOn = (line, cause) => ({ badRows: 1, faults: [{ line, cause: expect.stringMatching(cause) }] });

describe('checking a card file', () => {
  it('passes a repeated row, and an account whose balance is repeated or left empty', async () => {
    const rows = [`${visa},USD,5,a`, `${visa},USD,5,a`, `${mastercard},USD,5.00,a`, '4000000000000028,USD,,a'];
    expect(await check(rows, await storeWith())).toEqual({ badRows: 0, faults: [] });
  });

  it.each([
    [`${visa},USD,5,`, `${visa},USD,6,`, /same card is on line 2/],
    [`${visa},USD,5,a`, `${mastercard},EUR,5,a`, /another currency on line 2/],
    [`${visa},USD,5,a`, `${mastercard},USD,6,a`, /another opening balance on line 2/],
    [`${visa},USD,5,a`, `${mastercard},USD,5,A`, /letter case/],
    [`${visa},USD,5,`, `${mastercard},USD,5,of ${visa}`, /card number of line 2/],
    [`${visa},USD,5,${mastercard}`, `${mastercard},USD,5,`, /account on line 2 holds/],
  ])('refuses %s followed by %s', async (first, second, cause) => {
    expect(await check([first, second])).toEqual(faultOn(3, cause));
  });

  it.each([
    [`${visa},USD,5,b`, /does not move cards/],
    [`${visa},EUR,,`, /exists in another currency/],
    [`${mastercard},USD,,`, /balance: empty on a new card/],
    [`${mastercard},EUR,5,a`, /exists in another currency/],
    [`${mastercard},USD,,b`, /balance: empty/],
    [`${mastercard},USD,5,${visa}`, /in clear/],
  ])('refuses %s against the table', async (row, cause) => {
    expect(await check([row], await storeWith(cardRow({ account: 'a' })))).toEqual(faultOn(2, cause));
  });

  it('needs no balance for an account that exists', async () => {
    const store = await storeWith(cardRow({ account: 'a' }));
    expect((await check([`${mastercard},USD,,a`], store)).badRows).toBe(0);
  });

  it.each([
    ['pan,expiry,currency', ''],
    ['pan,expiry,currency,balance,account', ',,'],
    ['pan,expiry,currency,balance', ',7.00'],
  ])('takes known cards under the header %s, and keeps their accounts', async (header, rest) => {
    const store = await storeWith(cardRow({ account: 'a' }), cardRow({ pan: mastercard }));
    const file = await cardFile(`${header}\n${visa},01/34,USD${rest}\n${mastercard},01/34,USD${rest}`);

    expect(await checkCardFile(file, { store })).toEqual({ badRows: 0, faults: [] });
    expect(await store.load(...(await Array.fromAsync(cardRows(file))))).toMatchObject({
      updated: 2,
      accountsOpened: 0,
    });
    expect(await store.card()).toMatchObject({ expiry: '3401', accountId: 'a' });
    expect((await store.items('account')).map(({ ledgerMinor }) => Number(ledgerMinor))).toEqual([10_000, 10_000]);
  });

  it('counts every bad row and lists the first twenty', async () => {
    const { badRows, faults } = await check(Array(450).fill('x,USD,5,'));
    expect([badRows, faults.length, faults.at(-1).line]).toEqual([450, 20, 21]);
  });
});
