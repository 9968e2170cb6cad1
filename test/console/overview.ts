import { expect, it } from 'vitest';
import { expectAccessible, host, openPage, sees } from '../support/console.ts';
import { merchant, newCard } from '../support/console-cards.ts';
import { purchase, reversalOf } from '../support/messages.ts';

export default function overview() {
  it('shows traffic as it arrives, with its decline reasons, the links and what needs attention', async () => {
    const { pan } = await newCard();
    await host.terminal.code(reversalOf(purchase(pan, 100)));
    const page = await openPage('/licenses.txt');
    await page.clock.install();
    await page.goto('/');
    const panel = (name) => page.getByRole('region', { name, exact: true });
    await sees(panel('Needs attention'), 'Exception items');
    await sees(panel('Links'), 'demo');

    expect(await host.terminal.code(purchase(pan, 100, { ...merchant('JUST NOW'), 14: '2001' }))).toBe('54');
    const texts = () => page.clock.runFor(5_000).then(() => page.getByRole('main').innerText());
    await expect.poll(texts, { timeout: 60_000, interval: 300 }).toMatch(/JUST NOW.*Decline reasons.*Card expired/s);
    expect(await page.locator('.chart canvas').count()).toBe(3);
    await expectAccessible(page);
  });
}
