import { expect, it } from 'vitest';
import { button, expectAccessible, openPage, sees } from '../support/console.ts';
import { newCard } from '../support/console-cards.ts';

export default function workbench() {
  it('shows a pasted message with the bytes and the bit of a field, and keeps its card number nowhere', async () => {
    const page = await openPage('/workbench');
    await page.getByLabel('Message', { exact: true }).fill('not a message');
    await sees(page, 'No form of input gives an MTI');
    await page.getByLabel('Message', { exact: true }).clear();
    await button(page, 'Try an example').click();

    await page.getByRole('button', { name: /TERM0001/ }).focus();
    await sees(page, /^Offsets/);
    const lit = await page.locator('.lit').allTextContents();
    expect(lit).toEqual([...Buffer.from('TERM0001').toString('hex').toUpperCase().match(/../g), '41']);
    await sees(page, '400000******0018');
    await sees(page, /floor limit/);
    expect(await page.locator('.notice').count()).toBe(0);
    expect(await page.evaluate(() => [location.search, localStorage.length, sessionStorage.length])).toEqual([
      '',
      0,
      0,
    ]);
    await expectAccessible(page);
  });

  it('plays a hold, and follows it to its completion', async () => {
    const card = await newCard();
    const page = await openPage('/workbench/play');
    await page.getByLabel('Card', { exact: true }).selectOption(card.id);
    await page.getByLabel('Kind').selectOption('hold');
    await page.getByLabel('Amount').fill('7.25');
    await button(page, 'Play').click();
    await button(page, 'Complete').click();

    await sees(page, 'Settled');
    await sees(page, /^Posted7.25 USD$/);
  });
}
