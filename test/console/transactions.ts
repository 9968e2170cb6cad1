import { expect, it } from 'vitest';
import { dip, pin } from '../support/cardholder.ts';
import { act, button, expectAccessible, host, openPage, sees } from '../support/console.ts';
import { merchant, newCard } from '../support/console-cards.ts';
import { completionOf, hold, purchase } from '../support/messages.ts';

export default function transactions() {
  it('tells why a chip purchase was declined, and keeps a merchant’s markup as text', async () => {
    const card = await newCard();
    const fields = { ...pin(card.pan), ...merchant('<img src=x onerror=a()>'), 37: '900000000001' };
    const request = dip(card.pan, 7, { minor: 25_000, card, fields, tags: { 95: '0000048000' } });
    expect(await host.terminal.code(request)).toBe('51');
    const page = await openPage('/transactions');
    await page.getByRole('searchbox').fill('900000000001');
    await page.keyboard.press('Enter');

    await page.getByRole('heading', { name: '250.00 USD' }).waitFor();
    await sees(page, /Why it was declined.*(funds|balance)/);
    await sees(page, 'PIN valid');
    await sees(page, 'Cryptogram (ARQC) valid');
    await sees(page.getByRole('row', { name: /Terminal verification results/ }), /floor limit/);
    await sees(page.getByRole('row', { name: /Processing code/ }), '000000');
    await sees(page, /\d\d:\d\d:\d\d E[SD]T/);
    await sees(page.locator('.page-head'), '<img src=x onerror=a()>');
    expect(await page.locator('main img').count()).toBe(0);
    expect(await page.content()).not.toContain(card.pan);
    await expectAccessible(page);
  });

  it('follows a hold to its completion with the ledger’s legs, and releases another after asking', async () => {
    const { id, pan } = await newCard();
    const held = hold(pan, 5_000, merchant('FUEL STOP'));
    for (const each of [held, completionOf(held, 3_820), hold(pan, 1_000, merchant('CAR HIRE'))])
      await host.terminal.code(each);
    const page = await openPage(`/transactions?cardId=${id}`);
    await page.getByRole('link', { name: 'FUEL STOP' }).click();

    await sees(page, '50.00 USD released, 38.20 USD debited');
    expect(await page.locator('.timeline h3').allTextContents()).toEqual(['Authorization', 'Completion']);
    await sees(page.getByRole('row', { name: /Cardholder/ }), '38.20 USD');

    await page.goBack();
    await page.getByRole('link', { name: 'CAR HIRE' }).click();
    await act(page, 'Release the hold');
    await sees(page.locator('.page-head'), 'Expired');
  });

  it('keeps its filter and its page through a reload and Back', async () => {
    const { id, pan } = await newCard();
    await host.terminal.code(purchase(pan, 99_999, merchant('OLDEST')));
    await Promise.all(Array.from({ length: 25 }, () => host.terminal.code(purchase(pan, 100, merchant('NEWER')))));
    const page = await openPage(`/transactions?cardId=${id}`);
    const rows = page.locator('tbody tr');
    const counts = (count) => expect.poll(() => rows.count(), { timeout: 60_000 }).toBe(count);
    await counts(25);
    await button(page, 'Next').click();
    await sees(rows, 'OLDEST');
    await page.reload();
    await counts(1);
    await expectAccessible(page);
    await button(page, 'Previous').click();
    await counts(25);

    await button(page, 'Reversed').click();
    await sees(page, 'No transaction matches');
    await button(page, 'Declined').click();
    await sees(rows, 'Insufficient funds');
    await page.goBack();
    await sees(page, 'No transaction matches');
  });
}
