import { expect, it } from 'vitest';
import { act, button, expectAccessible, host, keyFor, openPage, sees } from '../support/console.ts';
import { newCard } from '../support/console-cards.ts';
import { purchase } from '../support/messages.ts';

export default function rules() {
  it('marks a draft’s faults in place, backtests it, runs it in shadow and promotes it', async () => {
    const card = await newCard();
    const buy = () => host.terminal.code(purchase(card.pan, 2_000));
    expect(await buy()).toBe('00');
    const page = await openPage(`/rules/cards/${card.id}`);
    const editor = page.getByLabel('Rules, as JSON');

    await editor.fill('{ "rules": [\n{ "id": "cap", "maxAmount": "10.00", "id": "twice" }] }');
    await sees(page, 'Line 2 "id" is given twice');
    await editor.fill('{ "rules": [\n\n{ "id": "cap", "when": { "mcc": ["5411", "shop"] }, "maxAmmount": "10.00" }] }');
    await sees(page, 'Line 3 rules[0].maxAmmount: unknown name');
    expect(await page.locator('mark').allTextContents()).toEqual(['"shop"', '"maxAmmount": "10.00"']);
    expect(await button(page, 'Put in force').isDisabled()).toBe(true);

    await editor.fill('{ "rules": [{ "id": "cap", "maxAmount": "10.00" }] } // A comment is allowed.');
    await act(page, 'Backtest');
    await sees(page.getByRole('table', { name: 'Examples' }), '20.00');
    await act(page, 'Run in shadow');
    await page.getByRole('table', { name: 'Rules in shadow' }).waitFor();
    expect(await buy()).toBe('00');
    await expectAccessible(page);

    await act(page, 'Promote');
    await sees(page.getByRole('table', { name: 'Rules in force' }), 'Over 10.00 at once');
    expect(await buy()).toBe('61');
  });

  it('offers a viewer the rules, and no way to change them', async () => {
    const page = await openPage('/rules/products/visa-controlled', { key: (await keyFor('viewer')).key });
    await page.getByRole('table', { name: 'Rules in force' }).waitFor();

    expect(await page.locator('main').locator('button, textarea').count()).toBe(0);
  });
}
