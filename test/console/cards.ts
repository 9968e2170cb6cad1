import { expect, it } from 'vitest';
import { pin } from '../support/cardholder.ts';
import { act, button, expectAccessible, host, keyFor, openPage, sees, succeeded } from '../support/console.ts';
import { merchant, newCard } from '../support/console-cards.ts';
import { hold, purchase } from '../support/messages.ts';

const head = (page) => page.locator('.page-head');

async function search(page, text) {
  await page.getByRole('searchbox').fill(text);
  await page.keyboard.press('Enter');
}

export default function cards() {
  it('opens an account in yen, funds it, and issues, reports and replaces a card', async () => {
    const page = await openPage('/accounts');
    await act(page, 'Open an account', { Name: 'Tokyo office', Currency: 'JPY' });
    const dialog = await act(page, 'Add funds', { 'Amount in JPY': '10.50' });
    await sees(dialog, 'Give an amount above zero, written like 25.');
    await expectAccessible(page);
    await dialog.getByLabel('Amount in JPY').fill('12000');
    await page.keyboard.press('Enter');
    await sees(page, '12,000 JPY');

    await act(page, 'Issue a card', { Name: '4000008583000018', Product: 'visa-debit' });
    await sees(dialog.locator('.fault'), 'holds the number of a card');
    await dialog.getByLabel('Name').fill('Tokyo office');
    await page.keyboard.press('Enter');
    await act(page, 'Report', { 'What happened': 'stolen' });
    await sees(head(page), 'Stolen');
    await act(page, 'Replace');
    await sees(head(page), 'Active');
    await page.goBack();
    await sees(page, 'This card spends no more');
  });

  it('finds a card by its number and reveals it, and the number reaches no URL, storage or log', async () => {
    const { id, pan, lastFour } = await newCard();
    const grouped = pan.match(/.{4}/g).join(' ');
    const page = await openPage('/transactions');
    await page.getByLabel('RRN', { exact: true }).fill(pan);
    await page.keyboard.press('Enter');
    await sees(page, 'That may be a card’s number');
    await search(page, '4000009999999995');
    await sees(page, 'Nothing found');
    await search(page, grouped);
    await button(page, 'Reveal').click();
    await sees(page, grouped);

    expect(page.url()).toBe(`${host.url}/cards/${id}`);
    const stored = await page.evaluate(() => JSON.stringify([localStorage, sessionStorage, history.state]));
    const urls = page.requests.map((request) => decodeURIComponent(request.url()).replace(/[ +]/g, ''));
    expect([stored, host.dev.logs(), ...urls].filter((text) => text.includes(pan))).toEqual([]);
    expect(urls.join()).not.toContain('4000009999999995');

    await page.getByRole('link', { name: 'Cards', exact: true }).click();
    await page.getByRole('table', { name: 'Cards' }).waitFor();
    await expectAccessible(page);
    await search(page, lastFour);
    await page.waitForURL(new RegExp(`${id}|lastFour=${lastFour}`));
  });

  it('shows holds and the use of limits, and unblocks a PIN', async () => {
    const { id, pan } = await newCard();
    const rules = [{ id: 'daily-spend', maxTotal: '50.00', window: 'day' }];
    await succeeded(host.client.PUT('/v1/cards/{id}/rules', { params: { path: { id } }, body: { rules } }));
    await host.terminal.code(hold(pan, 4_200, merchant('HARBOR HOTEL')));
    for (const _ of [1, 2, 3]) await host.terminal.code(purchase(pan, 100, pin(pan, '0000')));
    const page = await openPage(`/cards/${id}`);

    await sees(page.getByRole('table', { name: 'Holds' }), 'HARBOR HOTEL');
    await sees(page, '42.00 of 50.00 USD');
    expect(await page.locator('.figures dd').allTextContents()).toEqual(['58.00 USD', '42.00 USD', '100.00 USD']);
    await expectAccessible(page);
    await act(page, 'Unblock the PIN');
    await sees(page, 'The PIN is unblocked');
    expect(await host.terminal.code(purchase(pan, 100, pin(pan)))).toBe('00');
  });

  it.each([
    ['viewer', []],
    ['support', ['Freeze', 'Report']],
  ])('offers a %s only the actions of that role', async (role, actions) => {
    const [{ id }, { key }] = await Promise.all([newCard(), keyFor(role)]);
    const page = await openPage(`/cards/${id}`, { key });
    await sees(page, '100.00 USD');

    expect((await page.getByRole('main').getByRole('button').allTextContents()).filter(Boolean)).toEqual(actions);
  });
}
